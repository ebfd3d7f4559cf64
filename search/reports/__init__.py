"""What people look at: the dashboard and the HTML report."""
