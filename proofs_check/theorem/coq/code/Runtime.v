(* What generated code runs on: Python's loops, lists and integers, and the numbers' interface.
   A computation that may raise or never end has an option type, and None is that failure. *)

From Coq Require Export ZArith List.
Export ListNotations.

Definition bind {A B} (computation : option A) (next : A -> option B) : option B :=
  match computation with Some value => next value | None => None end.

Notation "'let?' x := computation 'in' next" := (bind computation (fun x => next))
  (at level 200, x pattern, right associativity).

Module Py.
  Local Open Scope Z_scope.

  (* How one pass through a loop ends, with the variables that the loop changes. *)
  Inductive pass (S : Type) := Continue (state : S) | Break (state : S).
  Arguments Continue {S}.
  Arguments Break {S}.

  Fixpoint for_each {A S} (items : list A) (body : S -> A -> option (pass S)) (state : S) :=
    match items with
    | [] => Some state
    | item :: later =>
        let? ending := body state item in
        match ending with Continue next => for_each later body next | Break last => Some last end
    end.

  (* A while loop, if it ends within so many passes. *)
  Fixpoint while_within {S} (passes : nat) (body : S -> option (pass S)) (state : S) :=
    match passes with
    | O => None
    | Datatypes.S fewer =>
        let? ending := body state in
        match ending with
        | Continue next => while_within fewer body next
        | Break last => Some last
        end
    end.

  (* A function that calls itself, if it ends within this depth of calls. *)
  Fixpoint recursive_within {A B} (depth : nat) (body : (A -> option B) -> A -> option B) a :=
    match depth with O => None | S less => body (recursive_within less body) a end.

  (* A comprehension whose items may raise. Each gives one value, or none if it is filtered out. *)
  Fixpoint collect {A B} (body : A -> option (list B)) (items : list A) : option (list B) :=
    match items with
    | [] => Some []
    | item :: later =>
        let? first := body item in let? rest := collect body later in Some (first ++ rest)
    end.

  Definition range (start stop : Z) : list Z :=
    map (fun offset => start + Z.of_nat offset) (seq 0 (Z.to_nat (stop - start))).

  Definition len {A} (items : list A) := Z.of_nat (length items).
  Definition copy {A} (items : list A) := items.
  Definition pairwise {A} (items : list A) := combine items (tl items).
  Definition zip {A B} (xs : list A) (ys : list B) :=
    if len xs =? len ys then Some (combine xs ys) else None.
  Definition reduce {A} (f : A -> A -> A) items :=
    match items with [] => None | first :: rest => Some (fold_left f rest first) end.

  (* Python would count a negative index from the end. That counts as a failure. *)
  Definition index {A} (items : list A) k := if k <? 0 then None else nth_error items (Z.to_nat k).

  Section Ordered.
    Context {F : Type} (leb : F -> F -> bool).

    (* Items with equal keys keep their order, as in Python. *)
    Fixpoint insert {A} (key : A -> F) item items :=
      match items with
      | [] => [item]
      | next :: rest =>
          if leb (key item) (key next) then item :: items else next :: insert key item rest
      end.
    Definition sorted {A} (key : A -> F) items := fold_right (insert key) [] items.

    (* A search of a list that is out of order counts as a failure. *)
    Definition bisect_right items x :=
      if forallb (fun '(a, b) => leb a b) (pairwise items)
      then Some (len (filter (fun item => leb item x) items)) else None.
  End Ordered.

  Definition not := negb.
  Definition floor_divide a b := if b =? 0 then None else Some (a / b).
  Definition shift_left a b := if b <? 0 then None else Some (Z.shiftl a b).
  Definition shift_right a b := if b <? 0 then None else Some (Z.shiftr a b).
  Definition isqrt a := if a <? 0 then None else Some (Z.sqrt a).
  Definition bit_length a := if a =? 0 then 0 else Z.log2 (Z.abs a) + 1.

  (* Python would give a float for a negative exponent. That counts as a failure. *)
  Definition power a b := if b <? 0 then None else Some (a ^ b).

  (* model/logarithm.py. It is a parameter, so that the theorems hold for every correct bracket. *)
  Class Bracket (F : Type) := logarithm : Z -> Z -> option (F * F).

  (* The same for the three functions of learners/confidence.py that work in doubles. *)
  Class Doubles (F : Type) := make_doubles {
    rough_log : F -> option F; upper_root : F -> F -> option F; lower_root : F -> F -> option F
  }.
End Py.

(* The reals in the theorems, and the rationals in the replay of Python runs. *)
Module Type NUMBERS.
  Parameter Inline F : Type.
  Parameter Inline of_int : Z -> F.
  Parameter Inline opp : F -> F.
  Parameter Inline abs : F -> F.
  Parameter Inline add : F -> F -> F.
  Parameter Inline sub : F -> F -> F.
  Parameter Inline mul : F -> F -> F.
  Parameter Inline div : F -> F -> F.
  Parameter Inline max : F -> F -> F.
  Parameter Inline min : F -> F -> F.
  Parameter divide : F -> F -> option F.
  Parameter leb ltb eqb : F -> F -> bool.
  Parameter ceiling : F -> Z.
  Parameter while : forall {S}, (S -> option (Py.pass S)) -> S -> option S.
  Parameter recursive : forall {A B}, ((A -> option B) -> A -> option B) -> A -> option B.
End NUMBERS.
