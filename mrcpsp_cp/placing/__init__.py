"""The general kernel: it places activities on step functions, in exact times, under every rule."""
