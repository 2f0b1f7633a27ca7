"""Which language models should join a debate, when each pays to read all the others?

A question counts as answered once anyone in the team has it right, which is optimistic. The agents are
synthetic.
"""

import numpy as np

import subsup

rng = np.random.default_rng(0)
agents, questions, rounds, prompt_tokens = 20, 500, 2, 400
skill = rng.uniform(-1, 1.5, agents)
correct = skill[:, None] + rng.logistic(size=(agents, questions)) > rng.normal(0, 2.5, questions)

input_price = np.exp(skill + rng.normal(0, 0.5, agents)) / 2000  # USD for a token in each of 1,000 questions
output_price = 4 * input_price
reply_tokens = rng.uniform(100, 400, agents)

answering = subsup.Linear((rounds + 1) * (prompt_tokens * input_price + reply_tokens * output_price))
reading = subsup.Product(rounds * input_price, reply_tokens)
lead = 0
team = subsup.maximize(subsup.Coverage(correct), answering + reading, budget=20, include=[lead])

print(team)
print(f"predicted accuracy {team.value / questions:.1%}; the lead alone has {correct[lead].mean():.1%}")
print(
    f"USD for 1,000 questions: answering {answering(team.selected):.2f}, reading {reading(team.selected):.2f}"
)
