"""Each of loom's jobs beside the tool that a user would pick for it. A job is a function of a
`Trial` that gives, for each measure, loom's figure and the peer's."""
