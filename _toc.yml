format: jb-book
root: chapters/welcome
parts:
  - caption: Before you begin
    chapters:
      - file: chapters/how-to-use
      - file: chapters/progress
      - file: chapters/for-lecturers
  - caption: Part I. Discrete time
    numbered: 2
    chapters:
      - file: chapters/01-discrete-growth/index
        sections:
          - file: chapters/01-discrete-growth/growth-in-generations
          - file: chapters/01-discrete-growth/fixed-points
          - file: chapters/01-discrete-growth/full-analysis
          - file: chapters/01-discrete-growth/harvesting
          - file: chapters/01-discrete-growth/cycles-and-chaos
          - file: chapters/01-discrete-growth/fish-stocks
          - file: chapters/01-discrete-growth/summary
          - file: chapters/01-discrete-growth/worksheet-1
      - file: chapters/02-coupled-maps/index
        sections:
          - file: chapters/02-coupled-maps/stability
          - file: chapters/02-coupled-maps/hosts-and-parasitoids
          - file: chapters/02-coupled-maps/age-structure
          - file: chapters/02-coupled-maps/summary
          - file: chapters/02-coupled-maps/worksheet-2
  - caption: Part II. Continuous time
    numbered: 2
    chapters:
      - file: chapters/03-continuous-growth/index
        sections:
          - file: chapters/03-continuous-growth/malthus-to-logistic
          - file: chapters/03-continuous-growth/phase-line
          - file: chapters/03-continuous-growth/units-and-scaling
          - file: chapters/03-continuous-growth/thresholds
          - file: chapters/03-continuous-growth/growth-of-an-organism
          - file: chapters/03-continuous-growth/spruce-budworm
          - file: chapters/03-continuous-growth/harvesting
          - file: chapters/03-continuous-growth/delays
          - file: chapters/03-continuous-growth/cell-division
          - file: chapters/03-continuous-growth/fitting
          - file: chapters/03-continuous-growth/summary
          - file: chapters/03-continuous-growth/worksheet-3
      - file: chapters/04-interacting-species/index
        sections:
          - file: chapters/04-interacting-species/phase-plane
          - file: chapters/04-interacting-species/sketching-portraits
          - file: chapters/04-interacting-species/predators-and-prey
          - file: chapters/04-interacting-species/competition
          - file: chapters/04-interacting-species/gause
          - file: chapters/04-interacting-species/mutualism
          - file: chapters/04-interacting-species/limit-cycles
          - file: chapters/04-interacting-species/epidemics
          - file: chapters/04-interacting-species/summary
          - file: chapters/04-interacting-species/worksheet-4
      - file: chapters/05-kinetics/index
        sections:
          - file: chapters/05-kinetics/mass-action
          - file: chapters/05-kinetics/enzyme-kinetics
          - file: chapters/05-kinetics/matched-asymptotics
          - file: chapters/05-kinetics/brusselator
          - file: chapters/05-kinetics/switches
          - file: chapters/05-kinetics/few-molecules
          - file: chapters/05-kinetics/summary
          - file: chapters/05-kinetics/worksheet-5
  - caption: Practice
    chapters:
      - file: chapters/practice/index
        sections:
          - file: chapters/practice/quiz-1
          - file: chapters/practice/quiz-2
          - file: chapters/practice/class-test-1
          - file: chapters/practice/quiz-3
          - file: chapters/practice/class-test-2
  - caption: Part III. Appendices
    chapters:
      - file: chapters/appendices/python
      - file: chapters/appendices/numerical-methods
      - file: chapters/appendices/curve-sketching
      - file: chapters/appendices/solving-for-fixed-points
      - file: chapters/appendices/linear-algebra-and-taylor
      - file: chapters/appendices/glossary
      - file: chapters/appendices/notation
      - file: chapters/appendices/data-sets
      - file: chapters/appendices/api
      - file: chapters/bibliography
