"""Worksheets, class tests and quizzes: their form, their pages and students' notebooks."""
