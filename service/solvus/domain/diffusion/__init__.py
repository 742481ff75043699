"""Binary diffusion coefficients at infinite dilution."""
