site_name: subsup
site_dir: target/site
strict: true
validation:
  omitted_files: warn
  anchors: warn
theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]
hooks: [scripts/site_pages.py]
markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            show_root_heading: true
            show_source: false
            show_if_no_docstring: true
            heading_level: 3
            show_root_full_path: false
            show_labels: false
            members_order: source
            merge_init_into_class: true
            show_signature_annotations: true
            separate_signature: true
            filters: ["!^_"]
            # One entry may describe several arguments, and keyword arguments come from a TypedDict.
            docstring_options: { warn_unknown_params: false, warn_missing_types: false }
nav:
  - Overview: index.md
  - Tutorials: [tutorials/team.md, tutorials/place.md, tutorials/sample.md, glossary.md]
  - Jobs: [team.md, results.md, place.md, geodata.md, sample.md, limits.md]
  - Command: [command.md, problem-file.md, files.md]
  - Python: [python.md, migrating.md, api.md]
  - Methods: [objectives.md, search.md, guarantees.md, scale.md, experiments.md, benchmarks.md]
  - Development: [contributing.md, extending.md, architecture.md, compatibility.md]
