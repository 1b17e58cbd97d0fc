/**
 * While a context has one of these, parameter kernels move to their conditional modes in place of
 * drawing. The modes are those of logs, log odds and log ratios, which always exist.
 */
export class Modes {
  /** Whether the objective has the variables of the step in hand integrated out. */
  integrates: boolean = false;
  /** What turns the joint log density at the modes into the objective's. */
  logCorrection: number = 0;

  /**
   * Dividing a joint density by a conditional one integrates that variable out (Chib 1995). Any
   * other variable is counted on the scale of its mode, by the Jacobian.
   */
  settle(logConditional: number, logJacobian: number): void {
    this.logCorrection += this.integrates ? -logConditional : logJacobian;
  }
}
