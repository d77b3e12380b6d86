"""The stages that decide the candidates between the bounds, on as small a fragment as they can find."""
