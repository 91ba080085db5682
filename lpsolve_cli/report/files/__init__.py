"""Reports as files: JSON, solutions, workbooks and plots."""
