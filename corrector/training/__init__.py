"""Fit and evaluate the model parameters in `corrector/model`."""
