format: jb-book
root: notebooks/00_welcome
parts:
  - caption: The problem
    numbered: 1
    chapters:
      - file: notebooks/01_setting
      - file: notebooks/02_environments
  - caption: The algorithm
    numbered: 1
    chapters:
      - file: notebooks/03_build_up
      - file: notebooks/04_random_rates
      - file: notebooks/05_algorithm
  - caption: The ablations
    numbered: 1
    chapters:
      - file: notebooks/05b_randomizedq
      - file: notebooks/06_backward
      - file: notebooks/07_update
      - file: notebooks/08_init
      - file: notebooks/09_together
      - file: book/playground
  - caption: The verdict
    numbered: 1
    chapters:
      - file: notebooks/10_report
      - file: notebooks/12_sensitivity
  - caption: Beyond the paper
    numbered: 1
    chapters:
      - file: notebooks/12b_fourth_change
      - file: notebooks/13_peers
      - file: notebooks/14_regret
      - file: notebooks/17_changing_worlds
      - file: book/closing
  - caption: Appendices
    chapters:
      - file: notebooks/11_open_points
      - file: book/planner
      - file: notebooks/15_lean_q
  - caption: Manual
    chapters:
      - file: notebooks/16_own_problem
      - file: book/agent
      - file: book/extending
      - file: book/rerunning
      - file: book/command_line
      - file: book/inputs
      - file: book/api
      - file: book/speed
      - file: book/contributing
      - file: book/glossary
      - file: book/notation
      - file: book/bibliography
