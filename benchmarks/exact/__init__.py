"""The engine against an exact model, on small random problems with every rule."""
