"""The names of the inputs and outputs of the exported ONNX graphs.

The strings are stored in users' model files, so changing one needs new file names in `lexicon/model_paths.py`.
"""

TOKEN_IDS = "ids"
POSITION_IDS = "positions"
ATTENTION_MASK = "apart"
TARGET_INDICES = "places"
HIDDEN_STATES = "states"
LOG_PROBABILITIES = "chances"
