"""All that a result shows, made from plain records.

- style: lines and sheets, which a style renders
- text, latex, latex_names: the styles
- abridging: how much of a long result is shown
- sheets: the lines of each kind of result
- explanations: derivations and proofs in words
- derivation: a derivation's graph as captions and as DOT
- plots/: pictures
"""
