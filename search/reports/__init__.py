"""What people look at: the dashboard, the HTML report, and the reproduction of the paper."""
