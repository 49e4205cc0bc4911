"""The reverse dictionary, which finds a word from its description. Start at `retriever.ReverseDictionary`."""
