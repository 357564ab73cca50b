"""What a lecturer hands out: course folders, handouts and quizzes."""
