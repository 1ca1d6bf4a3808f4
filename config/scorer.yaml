/**/scorer:
  ros__parameters:
    # The model file that the classifier decides with.
    model: ""
    # The report to write at the end: a name that ends in .html, or in .json for the figures alone.
    report: report.html
    # Seconds after each cue that are not scored, because a wearer follows late. 0 for exact labels.
    settle: 1.25
