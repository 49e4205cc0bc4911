"""Tests of the quantized ONNX graphs against floating-point reference implementations."""

import platform
import shutil
import subprocess
import sys

import numpy as np
import onnx
import pytest
from safetensors.numpy import load_file
from scipy.special import erf, log_softmax, softmax
from tokenizers import Tokenizer, Truncation

from corrector.neural.masked_lm import MaskedInput, MaskedLanguageModel
from corrector.neural.onnx_export import export_masked_lm, export_sentence_encoder
from corrector.neural.sentence_encoder import MAX_ENCODER_TOKENS, SentenceEncoder
from tests.helpers import ROOT, skip_missing_dependency

TEXTS = ["a tame animal that barks", "fear of spiders", "x", "word " * 200]


@pytest.fixture(scope="module")
def encoder_path(encoder_files, tmp_path_factory):
    path = tmp_path_factory.mktemp("encoder") / "encoder.onnx"
    path.write_bytes(export_sentence_encoder(encoder_files))
    return path


@pytest.fixture(scope="module")
def masked_lm_path(masked_lm_files, tmp_path_factory):
    path = tmp_path_factory.mktemp("reader") / "reader.onnx"
    path.write_bytes(export_masked_lm(masked_lm_files))
    return path


def apply_dense(weights, states, name):
    return states @ weights[f"{name}.weight"].T + weights[f"{name}.bias"]


def apply_layer_norm(weights, states, name):
    states = (states - states.mean(1, keepdims=True)) / states.std(1, keepdims=True)
    return states * weights[f"{name}.weight"] + weights[f"{name}.bias"]


def apply_gelu(states):
    return states * (1 + erf(states / 2**0.5)) / 2


def apply_encoder_layers(weights, states, layer_prefix, module_names):
    """Apply six encoder layers. `module_names` lists the checkpoint's names for a layer's modules, in order of use."""
    for layer_index in range(6):
        *projections, attention_output, first_norm, intermediate, output, last_norm = (
            f"{layer_prefix}.{layer_index}.{module_name}" for module_name in module_names.split()
        )
        query, key, value = (
            apply_dense(weights, states, name).reshape(len(states), 12, -1).swapaxes(0, 1) for name in projections
        )
        attention = softmax(query @ key.swapaxes(1, 2) / query.shape[2] ** 0.5, axis=2) @ value
        states = states + apply_dense(weights, attention.swapaxes(0, 1).reshape(states.shape), attention_output)
        states = apply_layer_norm(weights, states, first_norm)
        states = apply_layer_norm(
            weights,
            states + apply_dense(weights, apply_gelu(apply_dense(weights, states, intermediate)), output),
            last_norm,
        )
    return states


def compute_reference_embedding(weights, ids):
    """Return the sentence embedding of the token `ids`, computed in floating point."""
    word_table, position_table, token_type_table = (
        weights[f"embeddings.{name}_embeddings.weight"] for name in ("word", "position", "token_type")
    )
    states = apply_layer_norm(
        weights, word_table[ids] + position_table[: len(ids)] + token_type_table[0], "embeddings.LayerNorm"
    )
    module_names = """attention.self.query attention.self.key attention.self.value attention.output.dense
        attention.output.LayerNorm intermediate.dense output.dense output.LayerNorm"""
    mean = apply_encoder_layers(weights, states, "encoder.layer", module_names).mean(0)
    return mean / np.linalg.norm(mean)


def compute_reference_log_probabilities(weights, masked_input):
    """Return DistilBERT's log probabilities at the targets of `masked_input`, computed in floating point."""
    ids = [101, *masked_input.subword_ids, 102]
    word_table, position_table = (
        weights[f"distilbert.embeddings.{name}_embeddings.weight"] for name in ("word", "position")
    )
    states = apply_layer_norm(weights, word_table[ids] + position_table[: len(ids)], "distilbert.embeddings.LayerNorm")
    module_names = """attention.q_lin attention.k_lin attention.v_lin attention.out_lin sa_layer_norm ffn.lin1 ffn.lin2
        output_layer_norm"""
    states = apply_encoder_layers(weights, states, "distilbert.transformer.layer", module_names)
    states = states[np.add(masked_input.target_indices, 1)]
    states = apply_layer_norm(weights, apply_gelu(apply_dense(weights, states, "vocab_transform")), "vocab_layer_norm")
    return log_softmax(states @ word_table.T + weights["vocab_projector.bias"], axis=1)


def iter_masked_inputs(masked_lm):
    """Yield sample inputs, in which each underscore is masked."""
    for text in ("the dog _ at the cat.", "she is _ law at _ in london.", "_", "please _ with me for a minute or two."):
        subword_ids = tuple(
            masked_lm.mask_token_id if (subword_id,) == masked_lm.tokenize("_") else subword_id
            for subword_id in masked_lm.tokenize(text)
        )
        yield MaskedInput(
            subword_ids,
            [index for index, subword_id in enumerate(subword_ids) if subword_id == masked_lm.mask_token_id],
        )


def test_encoder_matches_the_reference_implementation(encoder_path, encoder_files):
    weights = load_file(encoder_files["model.safetensors"])
    tokenizer = Tokenizer.from_file(str(encoder_files["tokenizer.json"])).compile()
    encodings = tokenizer.encode_batch(TEXTS, padding=None, truncation=Truncation(max_length=MAX_ENCODER_TOKENS))
    expected = np.array([compute_reference_embedding(weights, encoding.ids) for encoding in encodings])
    assert np.sum(SentenceEncoder(encoder_path).encode(TEXTS) * expected, axis=1).min() > 0.98


def test_masked_lm_matches_the_reference_implementation(masked_lm_path, masked_lm_files):
    masked_lm = MaskedLanguageModel(masked_lm_path)
    weights = load_file(masked_lm_files["model.safetensors"])
    actual = np.vstack(list(masked_lm.predict_log_probabilities(iter_masked_inputs(masked_lm))))
    expected = np.vstack(
        [compute_reference_log_probabilities(weights, masked_input) for masked_input in iter_masked_inputs(masked_lm)]
    )
    assert np.sum(np.exp(expected) * (expected - actual), axis=1).max() < 0.15


def test_prediction_is_independent_of_the_rest_of_its_batch(masked_lm_path):
    masked_lm = MaskedLanguageModel(masked_lm_path)
    unbatched = np.vstack(
        [next(masked_lm.predict_log_probabilities([masked_input])) for masked_input in iter_masked_inputs(masked_lm)]
    )
    batched = np.vstack(list(masked_lm.predict_log_probabilities(iter_masked_inputs(masked_lm))))
    assert np.sum(np.exp(unbatched) * (unbatched - batched), axis=1).max() < 0.03


def test_both_models_have_the_same_vocabulary(encoder_files, masked_lm_files):
    encoder_tokenizer, masked_lm_tokenizer = (
        Tokenizer.from_file(str(files["tokenizer.json"])) for files in (encoder_files, masked_lm_files)
    )
    assert encoder_tokenizer.compile().get_vocab() == masked_lm_tokenizer.compile().get_vocab()


def test_hidden_states_separate_senses_and_are_independent_of_the_batch(masked_lm_path):
    masked_lm = MaskedLanguageModel(masked_lm_path)
    texts = ["the bank of the river.", "the bank of a stream.", "the bank lent us money."]
    river, stream, money = states = list(masked_lm.compute_hidden_states(map(masked_lm.tokenize, texts)))
    assert [len(rows) for rows in states] == [len(masked_lm.tokenize(text)) for text in texts]
    assert river[1] @ stream[1] > river[1] @ money[1]
    assert next(masked_lm.compute_hidden_states([masked_lm.tokenize(texts[2])])) == pytest.approx(money, abs=0.3)


def test_special_tokens_in_text_are_tokenized_literally(masked_lm_path):
    masked_lm = MaskedLanguageModel(masked_lm_path)
    assert masked_lm.tokenize("[MASK]") == masked_lm.tokenize("[") + masked_lm.tokenize("mask") + masked_lm.tokenize(
        "]"
    )


def test_every_quantized_matmul_has_zero_points_and_cannot_overflow(encoder_path):
    graph = onnx.load(encoder_path).graph
    constants = {tensor.name: onnx.numpy_helper.to_array(tensor) for tensor in graph.initializer}
    matmul_nodes = [node for node in graph.node if node.op_type == "DynamicQuantizeMatMul"]
    assert len(matmul_nodes) == 36
    assert all(node.input[3] in constants for node in matmul_nodes)
    assert 2 * 255 * max(int(np.abs(constants[node.input[1]]).max()) for node in matmul_nodes) < 2**15


@pytest.mark.skipif(platform.machine() != "x86_64", reason="only x86 has the overflow")
def test_avx2_processor_without_vnni_gives_the_same_embedding(encoder_path):
    if not shutil.which("qemu-x86_64"):
        skip_missing_dependency("needs qemu-x86_64 on PATH")
    code = """import os, sys; os.environ["ORT_DISABLE_TELEMETRY"] = "1"
import onnxruntime
print(*onnxruntime.InferenceSession(sys.argv[1]).run(None, {"ids": [[101, 3899, 102]]})[0][0].mean(0))"""
    command = ["qemu-x86_64", "-cpu", "Haswell", sys.executable, "-c", code, encoder_path]
    emulated_embedding = np.array(
        subprocess.run(command, capture_output=True, check=True, cwd=ROOT).stdout.split(), float
    )
    assert (
        SentenceEncoder(encoder_path).encode(["dog"])[0] @ emulated_embedding / np.linalg.norm(emulated_embedding)
        > 0.995
    )
