"""The way from checked inputs through the core: the model, the workers, the warnings."""
