"""Language resources that are independent of any wordnet: word lists, morphology, phonetics and frequencies."""
