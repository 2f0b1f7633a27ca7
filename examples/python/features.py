"""Which measurements should a model use, when its cost grows faster than their number?

The data is scikit-learn's breast cancer set. The effort of each measurement is synthetic.
"""

import numpy as np
from sklearn.datasets import load_breast_cancer
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import train_test_split
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import subsup

data = load_breast_cancer()
train, test, train_labels, test_labels = train_test_split(data.data, data.target, random_state=0)

# A feature tells more if it follows the label, and less if it repeats those already chosen.
correlation = np.corrcoef(train, train_labels, rowvar=False)
relevance = np.abs(correlation[-1, :-1])
information = subsup.LogDeterminant.from_kernel(
    correlation[:-1, :-1] * np.outer(relevance, relevance), noise=0.1
)
model_cost = subsup.Power(np.repeat([1.0, 2.0, 1.5], 10), exponent=2)

chosen = subsup.Problem(information, model_cost, ids=data.feature_names.tolist()).maximize(budget=40)
print(chosen)

for columns in chosen.selected, list(range(30)):
    model = make_pipeline(StandardScaler(), LogisticRegression()).fit(train[:, columns], train_labels)
    accuracy = model.score(test[:, columns], test_labels)
    print(f"{len(columns)} features: cost {model_cost(columns):,.0f}, held-out accuracy {accuracy:.1%}")
