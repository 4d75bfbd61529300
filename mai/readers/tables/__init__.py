"""An office's own tables of counts."""
