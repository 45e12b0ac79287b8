"""The language server, which needs the extra `lsp`.

`server` answers the editor. A `document` has each version of its text checked by a `worker` in a `process` of its own,
and `marks` shows the `findings`. `navigation` answers from `names/`, which reads text that need not parse.
"""
