"""The pipeline that turns one spelling into ranked suggestions."""
