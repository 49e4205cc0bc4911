"""Download pretrained transformer models, export them to ONNX, and run them."""
