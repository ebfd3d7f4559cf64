"""What a study is: its settings, its plan, and the scores that it stores."""
