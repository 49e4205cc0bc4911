"""Word sense disambiguation: choosing the sense that a word has in its sentence. Start at `disambiguator.py`."""
