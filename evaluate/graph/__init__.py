"""What the Tanner graph alone tells: cycles, closed walks, trapping sets and thresholds."""
