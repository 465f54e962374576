"""The thin-band sumset, for staircases near two lines of one slope."""
