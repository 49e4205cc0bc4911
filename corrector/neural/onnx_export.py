"""Export BERT-family models from their publishers' safetensors files to ONNX graphs with int8 weights.

`files` is always the result of `fetch_model_files`. The tokenizer is stored in the graph's metadata. `bench.pretrained`
compares both graphs with `transformers`.
"""

import json
from pathlib import Path
from typing import Any

import numpy as np
from onnx import TensorProto, helper, numpy_helper
from safetensors.numpy import load_file

from corrector.base.numeric.arrays import Array
from corrector.neural import tensor_names

_FUSED_DOMAIN = "com.microsoft"  # the domain of ONNX Runtime's fused operators
_OPSETS = {"": 17, _FUSED_DOMAIN: 1}
_IR_VERSION = 8
# Dense weights are limited to 7 bits. On AVX2 without VNNI, the sum of two 8-bit products overflows, and the runtime's
# own workaround halves its speed on every x86 processor.
_MAX_DENSE_LEVEL = 63
_MAX_EMBEDDING_LEVEL = 127
_DISTILBERT_EPSILON = 1e-12
_AVERAGED_LAYER_COUNT = 3
# The substring replacements, applied in order, that turn DistilBERT's weight names into BERT's.
_BERT_NAME_REPLACEMENTS = {
    "distilbert.": "",
    "transformer.": "encoder.",
    "q_lin": "self.query",
    "k_lin": "self.key",
    "v_lin": "self.value",
    "out_lin": "output.dense",
    "sa_layer_norm": "attention.output.LayerNorm",
    "ffn.lin1": "intermediate.dense",
    "ffn.lin2": "output.dense",
    "output_layer_norm": "output.LayerNorm",
    "vocab_layer_norm": "vocab.LayerNorm",
}
_WORD_EMBEDDINGS = "embeddings.word_embeddings.weight"
_POSITION_EMBEDDINGS = "embeddings.position_embeddings.weight"


def export_sentence_encoder(files: dict[str, Path]) -> bytes:
    """Return the serialized ONNX graph of the sentence encoder.

    The input `TOKEN_IDS` has a row for each text, and the output `HIDDEN_STATES` has the last layer's vector for each
    token. The texts of a batch must have the same length, because there is no padding and no attention mask.
    """
    config, weights = _load_checkpoint(files)
    graph = _GraphBuilder(weights, config["num_attention_heads"], config["layer_norm_eps"])
    position_table = weights[_POSITION_EMBEDDINGS] + weights["embeddings.token_type_embeddings.weight"][0]
    token_count = graph.add_node("Shape", tensor_names.TOKEN_IDS, start=1)
    position_embeddings = graph.add_node("Slice", position_table, np.array([0]), token_count)
    states = graph.add_embeddings(tensor_names.TOKEN_IDS, position_embeddings)
    for layer_index in range(config["num_hidden_layers"]):
        states = graph.add_encoder_layer(states, f"encoder.layer.{layer_index}")
    inputs = [helper.make_tensor_value_info(tensor_names.TOKEN_IDS, TensorProto.INT64, ["texts", "tokens"])]
    outputs = {tensor_names.HIDDEN_STATES: (states, ["texts", "tokens", config["hidden_size"]])}
    return graph.serialize(inputs, outputs, files)


def export_masked_lm(files: dict[str, Path]) -> bytes:
    """Return the serialized ONNX graph of DistilBERT.

    Sentences of any length are concatenated in `TOKEN_IDS`, and `POSITION_IDS` has each token's index in its sentence.
    `ATTENTION_MASK` is a large negative bias for each pair of tokens from different sentences, and 0 for the others.
    The output `LOG_PROBABILITIES` has a distribution over the vocabulary for each of `TARGET_INDICES`, and
    `HIDDEN_STATES` has each token's mean vector over the last `_AVERAGED_LAYER_COUNT` layers.
    """
    config, distilbert_weights = _load_checkpoint(files)
    weights = {_convert_to_bert_name(name): array for name, array in distilbert_weights.items()}
    weights["vocab_projector.weight"] = weights[_WORD_EMBEDDINGS]
    graph = _PerTokenGraphBuilder(weights, config["n_heads"], _DISTILBERT_EPSILON)
    position_embeddings = graph.add_node("Gather", weights[_POSITION_EMBEDDINGS], tensor_names.POSITION_IDS)
    layer_states = [graph.add_embeddings(tensor_names.TOKEN_IDS, position_embeddings)]
    for layer_index in range(config["n_layers"]):
        layer_name = f"encoder.layer.{layer_index}"
        layer_states.append(graph.add_encoder_layer(layer_states[-1], layer_name, tensor_names.ATTENTION_MASK))
    target_states = graph.add_node("Gather", layer_states[-1], tensor_names.TARGET_INDICES, axis=1)
    target_states = graph.add_dense(target_states, "vocab_transform")
    target_states = graph.add_layer_norm(graph.add_node("Gelu", target_states, domain=_FUSED_DOMAIN), "vocab")
    log_probabilities = graph.add_node("LogSoftmax", graph.add_dense(target_states, "vocab_projector"))
    mean_states = graph.add_node("Mean", *layer_states[-_AVERAGED_LAYER_COUNT:])
    inputs = [
        helper.make_tensor_value_info(tensor_names.TOKEN_IDS, TensorProto.INT64, [1, "tokens"]),
        helper.make_tensor_value_info(tensor_names.POSITION_IDS, TensorProto.INT64, [1, "tokens"]),
        helper.make_tensor_value_info(tensor_names.ATTENTION_MASK, TensorProto.FLOAT, [1, 1, "tokens", "tokens"]),
        helper.make_tensor_value_info(tensor_names.TARGET_INDICES, TensorProto.INT64, [tensor_names.TARGET_INDICES]),
    ]
    outputs = {
        tensor_names.LOG_PROBABILITIES: (log_probabilities, [1, tensor_names.TARGET_INDICES, config["vocab_size"]]),
        tensor_names.HIDDEN_STATES: (mean_states, [1, "tokens", config["dim"]]),
    }
    return graph.serialize(inputs, outputs, files)


def _load_checkpoint(files: dict[str, Path]) -> tuple[dict[str, Any], dict[str, Array]]:
    """Return a model's configuration, and its weights by name."""
    return json.loads(files["config.json"].read_text("utf-8")), load_file(files["model.safetensors"])


def _convert_to_bert_name(name: str) -> str:
    """Return BERT's name for the DistilBERT weight `name`."""
    for distilbert_part, bert_part in _BERT_NAME_REPLACEMENTS.items():
        name = name.replace(distilbert_part, bert_part)
    return name


class _GraphBuilder:
    """A builder of the ONNX graph of a BERT encoder.

    Each `add_` method appends nodes and returns the name of their output tensor. `states` is the name of an input
    tensor, and `name` is the prefix of the module's keys in `weights`.
    """

    def __init__(self, weights: dict[str, Array], head_count: int, epsilon: float) -> None:
        self._weights = weights
        self._head_count = head_count
        self._epsilon = epsilon
        self._nodes: list[Any] = []
        self._constants: list[Any] = []

    def add_embeddings(self, token_ids: str, position_embeddings: str) -> str:
        """Add the embedding layer. Only the rows that `token_ids` selects are dequantized."""
        quantized_table, scales = _quantize_rows(self._weights[_WORD_EMBEDDINGS], _MAX_EMBEDDING_LEVEL)
        float_rows = self.add_node("Cast", self.add_node("Gather", quantized_table, token_ids), to=TensorProto.FLOAT)
        word_embeddings = self.add_node("Mul", float_rows, self.add_node("Gather", scales[:, None], token_ids))
        return self.add_layer_norm(self.add_node("Add", word_embeddings, position_embeddings), "embeddings")

    def add_encoder_layer(self, states: str, name: str, attention_mask: str = "") -> str:
        """Add a self-attention block and a feed-forward block. `attention_mask` names an optional additive bias."""
        projections = [self.add_dense(states, f"{name}.attention.self.{part}") for part in ("query", "key", "value")]
        mask_inputs = ("", "", attention_mask) if attention_mask else ()
        attention = self.add_node(
            "MultiHeadAttention", *projections, *mask_inputs, domain=_FUSED_DOMAIN, num_heads=self._head_count
        )
        residual_sum = self.add_node("Add", self.add_dense(attention, f"{name}.attention.output.dense"), states)
        states = self.add_layer_norm(residual_sum, f"{name}.attention.output")
        hidden = self.add_node("Gelu", self.add_dense(states, f"{name}.intermediate.dense"), domain=_FUSED_DOMAIN)
        residual_sum = self.add_node("Add", self.add_dense(hidden, f"{name}.output.dense"), states)
        return self.add_layer_norm(residual_sum, f"{name}.output")

    def add_dense(self, states: str, name: str) -> str:
        """Add a linear layer with int8 weights, whose input is quantized with one scale for the whole batch.

        The zero points are optional, but on AVX2 without VNNI, ONNX Runtime up to 1.28 aborts if they are omitted.
        """
        weights, scales = _quantize_rows(self._weights[f"{name}.weight"], _MAX_DENSE_LEVEL)
        zero_points = np.zeros(len(scales), np.int8)
        bias = self._weights[f"{name}.bias"]
        return self.add_node(
            "DynamicQuantizeMatMul", states, weights.T, scales, zero_points, bias, domain=_FUSED_DOMAIN
        )

    def add_layer_norm(self, states: str, name: str) -> str:
        """Add a layer normalization."""
        scale, bias = (self._weights[f"{name}.LayerNorm.{part}"] for part in ("weight", "bias"))
        return self.add_node("LayerNormalization", states, scale, bias, epsilon=self._epsilon)

    def add_node(self, operator: str, *inputs: str | Array, **attributes: Any) -> str:
        """Add one `operator` node. Each of `inputs` is a tensor name, or an array to store as a constant."""
        input_names = [value if isinstance(value, str) else self._add_constant(value) for value in inputs]
        output_name = f"{operator}.{len(self._nodes)}"
        self._nodes.append(helper.make_node(operator, input_names, [output_name], **attributes))
        return output_name

    def serialize(self, inputs: list[Any], outputs: dict[str, tuple[str, list[Any]]], files: dict[str, Path]) -> bytes:
        """Return the model as bytes. `outputs` maps each output's name to its source tensor and its shape."""
        self._nodes += [helper.make_node("Identity", [source], [name]) for name, (source, _) in outputs.items()]
        output_infos = [
            helper.make_tensor_value_info(name, TensorProto.FLOAT, shape) for name, (_, shape) in outputs.items()
        ]
        model = helper.make_model(
            helper.make_graph(self._nodes, "bert", inputs, output_infos, self._constants),
            opset_imports=[helper.make_opsetid(*opset) for opset in _OPSETS.items()],
            ir_version=_IR_VERSION,
        )
        helper.set_model_props(model, {"tokenizer": files["tokenizer.json"].read_text("utf-8")})
        return model.SerializeToString()

    def _add_constant(self, array: Array) -> str:
        """Store `array` as an initializer, and return its tensor name."""
        self._constants.append(
            numpy_helper.from_array(np.asarray(array, order="C"), f"constant.{len(self._constants)}")
        )
        return self._constants[-1].name


class _PerTokenGraphBuilder(_GraphBuilder):
    """A builder whose dense layers quantize each token's activations with a separate scale.

    A few of DistilBERT's tokens have outlier activations. With one scale per batch, the other tokens would lose
    precision, and a sentence's result would depend on the other sentences in its batch.
    """

    def add_dense(self, states: str, name: str) -> str:
        """Add a linear layer with int8 weights, whose input is quantized per token."""
        weights, scales = _quantize_rows(self._weights[f"{name}.weight"], _MAX_DENSE_LEVEL)
        token_scales = self.add_node("ReduceMax", self.add_node("Abs", states), axes=[-1])
        input_scale = np.array(1 / 127, np.float32)
        input_zero_point = np.array(128, np.uint8)
        quantized_states = self.add_node(
            "QuantizeLinear", self.add_node("Div", states, token_scales), input_scale, input_zero_point
        )
        zero_points = np.zeros(len(scales), np.int8)
        product = self.add_node(
            "MatMulIntegerToFloat",
            quantized_states,
            weights.T,
            input_scale,
            scales,
            input_zero_point,
            zero_points,
            domain=_FUSED_DOMAIN,
        )
        return self.add_node("Add", self.add_node("Mul", product, token_scales), self._weights[f"{name}.bias"])


def _quantize_rows(matrix: Array, max_level: int) -> tuple[Array, Array]:
    """Quantize each row to int8 in [-`max_level`, `max_level`]. Return the values and the per-row scales."""
    scales = np.maximum(np.abs(matrix).max(axis=1), np.float32(1e-9)) / np.float32(max_level)
    return np.rint(matrix / scales[:, None]).astype(np.int8), scales
