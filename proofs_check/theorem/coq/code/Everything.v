(* The translated names, in scope for the proofs. A statement sees only those of `Names.v`. *)

From Bwmj Require Export Python.

Export Shipped Shipped.lemmas.
Export model.numbers model.stack model.actions model.instance model.learner.
Export rji_os.batch_size rji_os.find_jumps rji_os.optimistic_shrink rji_os.epochs rji_os.learner.
Export rji_os.sharing rji_os.tuning.
Export Shipped.applications.
Export applications.problem applications.hard_pair applications.principal_agent.
