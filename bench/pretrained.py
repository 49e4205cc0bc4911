"""Compare the quantized ONNX models with their originals. It needs `transformers` and `torch`."""

from itertools import batched
from pathlib import Path

import numpy as np
import torch
from transformers import AutoModel, AutoModelForMaskedLM, AutoTokenizer

from bench.common import print_table, time_call
from corrector import Corrector
from corrector.base.numeric.arrays import Array
from corrector.base.numeric.linalg import normalize_l2
from corrector.building.embeddings import list_texts_to_embed
from corrector.lexicon.model_paths import get_encoder_path, get_masked_lm_path
from corrector.neural.download import DISTILBERT, MINILM
from corrector.neural.masked_lm import MaskedInput, MaskedLanguageModel
from corrector.neural.sentence_encoder import MAX_ENCODER_TOKENS, SentenceEncoder

# The samples are taken at a fixed stride, so these sizes are approximate.
ENCODER_SAMPLE_SIZE = 2000
MASKED_LM_SAMPLE_SIZE = 400
BATCH_SIZE = 32


def compare_encoders(model_path: Path, texts: list[str]) -> None:
    """Print how closely the ONNX encoder at `model_path` matches PyTorch's embeddings of `texts`, and its time."""
    tokenizer = AutoTokenizer.from_pretrained(MINILM.repo_id)
    reference_model = AutoModel.from_pretrained(MINILM.repo_id)

    def encode_with_reference(batch: tuple[str, ...]) -> Array:
        """Return the mean-pooled unit embedding of each text of `batch`."""
        tokens = tokenizer(
            list(batch), padding=True, truncation=True, max_length=MAX_ENCODER_TOKENS, return_tensors="pt"
        )
        hidden_states = reference_model(**tokens).last_hidden_state * tokens["attention_mask"][..., None]
        return normalize_l2(hidden_states.sum(1).numpy())

    actual, onnx_seconds = time_call(SentenceEncoder(model_path).encode, texts)
    expected, torch_seconds = time_call(
        lambda: np.vstack(list(map(encode_with_reference, batched(texts, BATCH_SIZE, strict=False))))
    )
    cosines = np.sum(actual * expected, axis=1)
    row = [len(texts), f"{cosines.mean():.3f}", f"{cosines.min():.3f}", f"{onnx_seconds / torch_seconds:.2f}"]
    print_table(["Texts", "Mean cosine", "Minimum cosine", "Time / PyTorch's"], [row])


def compare_masked_lms(model_path: Path, texts: list[str]) -> None:
    """Print how closely the ONNX model at `model_path` matches PyTorch, with the middle subword of each text masked."""
    masked_lm = MaskedLanguageModel(model_path)
    reference_model = AutoModelForMaskedLM.from_pretrained(DISTILBERT.repo_id)
    tokenizer = AutoTokenizer.from_pretrained(DISTILBERT.repo_id)
    inputs = []
    for subword_ids in map(masked_lm.tokenize, texts):
        middle = len(subword_ids) // 2
        masked_ids = (*subword_ids[:middle], masked_lm.mask_token_id, *subword_ids[middle + 1 :])
        inputs.append(MaskedInput(masked_ids, [middle]))

    def predict_with_reference(masked_input: MaskedInput) -> Array:
        """Return the log probability of every subword at the masked position."""
        token_ids = torch.tensor([[tokenizer.cls_token_id, *masked_input.subword_ids, tokenizer.sep_token_id]])
        return reference_model(token_ids).logits[0, masked_input.target_indices[0] + 1].log_softmax(0).numpy()

    actual, onnx_seconds = time_call(lambda: np.vstack(list(masked_lm.predict_log_probabilities(inputs))))
    expected, torch_seconds = time_call(lambda: np.vstack(list(map(predict_with_reference, inputs))))
    divergences = np.sum(np.exp(expected) * (expected - actual), axis=1)
    agreement = np.mean(actual.argmax(1) == expected.argmax(1))
    row = [len(texts), f"{divergences.mean():.3f}", f"{100 * agreement:.0f}", f"{onnx_seconds / torch_seconds:.2f}"]
    print_table(["Texts", "Mean KL divergence", "Same top subword, %", "Time / PyTorch's"], [row])


def main() -> None:
    """Compare both models on samples of the texts that the dictionary embeds, with PyTorch on one thread."""
    database = Corrector.open()._components.database
    texts = list_texts_to_embed(database)
    torch.set_num_threads(1)
    with torch.no_grad():
        compare_encoders(get_encoder_path(database.path), sorted(texts[:: len(texts) // ENCODER_SAMPLE_SIZE], key=len))
        compare_masked_lms(get_masked_lm_path(database.path), texts[:: len(texts) // MASKED_LM_SAMPLE_SIZE])


if __name__ == "__main__":
    main()
