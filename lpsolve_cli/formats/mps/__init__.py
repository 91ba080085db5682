"""MPS: lines → fields → records → Draft → Model, and back."""
