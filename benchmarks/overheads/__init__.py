"""What is paid outside the solve."""
