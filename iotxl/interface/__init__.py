"""The public functions that need more than the engine: projecting a model, files, and pymrio."""
