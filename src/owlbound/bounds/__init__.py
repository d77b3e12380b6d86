"""The stages that bound the answers without deciding them one by one: datalog, rsa, models, strengthened."""
