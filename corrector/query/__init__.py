"""Answer queries: parse one into a request, dispatch it to a handler, and present the results."""
