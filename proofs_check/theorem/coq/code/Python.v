(* The generated code, run on the real numbers. *)

From Coq Require Export Reals.
From Coq Require ClassicalDedekindReals.
From Bwmj Require Export Runtime.
From Bwmj Require Generated.
#[global] Open Scope R_scope.

Module Real <: NUMBERS.
  Definition F := R.
  Definition of_int := IZR.
  Definition opp := Ropp.
  Definition abs := Rabs.
  Definition add := Rplus.
  Definition sub := Rminus.
  Definition mul := Rmult.
  Definition div := Rdiv.
  Definition max := Rmax.
  Definition min := Rmin.
  Definition divide a b := if Req_EM_T b 0 then None else Some (a / b).
  Definition leb a b := if Rle_dec a b then true else false.
  Definition ltb a b := if Rlt_dec a b then true else false.
  Definition eqb a b := if Req_EM_T a b then true else false.
  Definition ceiling x := (1 - up (- x))%Z.

  Definition is_none {A} (x : option A) : {x = None} + {x <> None}.
  Proof. destruct x; [right; discriminate | left; reflexivity]. Defined.

  (* The result, if some limit is large enough to give one. An axiom of the reals decides that. *)
  Definition unlimited {A} (within : nat -> option A) :=
    match ClassicalDedekindReals.sig_forall_dec _ (fun limit => is_none (within limit)) with
    | inleft (exist _ limit _) => within limit
    | inright _ => None
    end.
  Definition while {S} body (state : S) := unlimited (fun k => Py.while_within k body state).
  Definition recursive {A B} body (a : A) := unlimited (fun k => @Py.recursive_within A B k body a).
End Real.

Module Shipped := Generated.Translation Real.
