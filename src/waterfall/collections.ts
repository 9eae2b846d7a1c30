import { type Arithmetic, excess, total } from "../numerics/arithmetic.js";
import type { PoolFlow } from "../pool/flows.js";
import type { State } from "./state.js";

/** What the collateral brings to a payment date. */
export interface Collections<N> {
  readonly interest: N;
  /** Repayments and the recoveries that arrive. */
  readonly principal: N;
  readonly recoveries: N;
  readonly defaulted: N;
  readonly openingPar: N;
  readonly closingPar: N;
  /** The numerator of the O/C tests. */
  readonly collateral: N;
}

/** Takes a period's pool flow into `state`. */
export function collect<N>(m: Arithmetic<N>, state: State<N>, flow: PoolFlow<N>, final: boolean): Collections<N> {
  const [openingPar] = state.par;
  const closingPar = m.round(flow.closing);
  const defaulted = m.round(flow.defaulted);
  const repaid = excess(m, m.sub(openingPar, closingPar), defaulted);
  state.par[0] = closingPar;

  state.recoveries.push(m.round(flow.recovery));
  const recoveries = total(m, state.recoveries.slice(0, final ? undefined : 1));
  state.recoveries.shift();
  if (final) state.recoveries.fill(m.zero);
  const principal = m.add(repaid, recoveries);
  const collateral = total(m, [closingPar, principal, ...state.recoveries]);
  return { interest: m.round(flow.interest), principal, recoveries, defaulted, openingPar, closingPar, collateral };
}
