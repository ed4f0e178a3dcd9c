"""What a Coq file starts with. Our names have a prime in them, and no user's name does."""

HEADER = """\
Require Import Reals Lra Classical ClassicalDescription List.
Import ListNotations.
Open Scope R_scope.
"""

INTEGERS = """\
Ltac whole' := repeat first [rewrite plus_IZR | rewrite mult_IZR]; lra.

Lemma gap' (z : Z) : 0 <= IZR z \\/ IZR z <= -1.
Proof.
  destruct (Z_lt_le_dec z 0) as [H | H]; [right | left]; apply IZR_le; auto.
  now apply Z.lt_le_pred in H.
Qed.
"""

PROVIDED = """\
Lemma provided' {T} (any : T) (P : Prop) (Q : T -> Prop) :
  (P -> exists x, Q x) -> exists x, P -> ~ Q x -> False.
Proof.
  intro H. destruct (classic P) as [K | K]; [destruct (H K) as [x ?]; exists x | exists any]; tauto.
Qed.
"""

FOURIER = """\
(* Fourier's step. The bound (strict, a, b) compares a * x with b, where a is positive. *)
Definition bound' := (bool * R * R)%type.
Definition below' (strict : bool) (a b : R) : Prop := if strict then a < b else a <= b.
Definition proper' (r : bound') := let '(_, a, _) := r in 0 < a.
Definition lower' x (r : bound') := let '(s, a, b) := r in below' s b (a * x).
Definition upper' x (r : bound') := let '(s, a, b) := r in below' s (a * x) b.
Definition apart' (r q : bound') :=
  let '(s, a, b) := r in let '(t, c, d) := q in below' (s || t) (c * b) (a * d).
Fixpoint each' (P : bound' -> Prop) (items : list bound') : Prop :=
  match items with [] => True | item :: rest => P item /\\ each' P rest end.
Ltac bounds' := cbv [each' proper' lower' upper' apart' below' orb] in *; repeat split; lra.

Lemma each_all' P items : each' P items <-> forall r, In r items -> P r.
Proof. induction items; simpl; [tauto | rewrite IHitems; intuition (subst; auto)]. Qed.

Lemma tightest' (key : bound' -> R) (items : list bound') :
  items = [] \\/ exists r, In r items /\\ forall q, In q items ->
    key q < key r \\/ key q = key r /\\ (fst (fst q) = true -> fst (fst r) = true).
Proof.
  induction items as [| p rest [-> | (r & I & H)]]; [now left | right ..].
  - exists p. split; [now left |]. intros q [<- | []]. tauto.
  - destruct (classic (key r < key p \\/ key r = key p /\\ fst (fst p) = true)) as [C | C].
    + exists p. split; [now left |]. intros q [<- | J]; [tauto |].
      destruct (H q J) as [K | [K _]], C as [C | [C D]]; try (left; lra).
      right. split; [lra | auto].
    + exists r. split; [now right |]. intros q [<- | J]; [| auto].
      destruct (Rtotal_order (key p) (key r)) as [K | [K | K]]; [tauto | | tauto].
      symmetry in K. right. split; [lra | tauto].
Qed.

Lemma fourier' L U :
  each' proper' L -> each' proper' U -> each' (fun r => each' (apart' r) U) L ->
  exists x, each' (lower' x) L /\\ each' (upper' x) U.
Proof.
  rewrite !each_all'. intros PL PU A.
  set (key := fun r : bound' => snd r / snd (fst r)).
  assert (K : forall s a b, 0 < a -> b = a * key (s, a, b))
    by (intros; unfold key; simpl; field; lra).
  assert (X : exists x, (forall r, In r L -> below' (fst (fst r)) (key r) x) /\\
                        (forall r, In r U -> below' (fst (fst r)) x (key r))).
  { destruct (tightest' key L) as [-> | (l & IL & HL)],
      (tightest' (fun r => - key r) U) as [-> | (u & IU & HU)].
    - exists 0. now split.
    - exists (key u - 1). split; [easy |]. intros r I.
      destruct (HU r I) as [? | [? _]], (fst (fst r)); simpl; lra.
    - exists (key l + 1). split; [| easy]. intros r I.
      destruct (HL r I) as [? | [? _]], (fst (fst r)); simpl; lra.
    - assert (B : below' (fst (fst l) || fst (fst u)) (key l) (key u)).
      { specialize (A l IL). rewrite each_all' in A. specialize (A u IU).
        specialize (PL l IL). specialize (PU u IU). clear HL HU.
        destruct l as [[s a] b], u as [[t c] d]. simpl in *.
        pose proof (K s a b PL) as E. pose proof (K t c d PU) as F.
        assert (0 < a * c) by nra.
        revert E F. generalize (key (s, a, b)), (key (t, c, d)). intros p q -> ->.
        destruct (s || t)%bool; simpl in *; nra. }
      exists ((key l + key u) / 2). split; intros r I;
        [destruct (HL r I) as [? | [? S]] | destruct (HU r I) as [? | [? S]]];
        destruct (fst (fst r)), (fst (fst l)), (fst (fst u)); simpl in *; try lra;
        now discriminate S. }
  destruct X as (x & XL & XU). exists x. rewrite !each_all'.
  split; intros [[s a] b] I;
    [specialize (XL _ I) as B; specialize (PL _ I) as P
    | specialize (XU _ I) as B; specialize (PU _ I) as P];
    simpl in *; rewrite (K s a b P) at 1; destruct s; simpl in *; nra.
Qed.
"""


def prelude_for(text: str) -> str:
    """The parts that the text uses."""
    parts = {"whole'": INTEGERS, "provided'": PROVIDED, "fourier'": FOURIER}
    return "\n".join([HEADER, *[part for name, part in parts.items() if name in text]])
