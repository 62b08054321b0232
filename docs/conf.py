from importlib.metadata import version as version_of

project = "pyramid_identity"
release = version_of(project)
extensions = ["myst_parser"]
exclude_patterns = ["_build"]
myst_heading_anchors = 3
html_theme = "furo"
html_show_copyright = False
