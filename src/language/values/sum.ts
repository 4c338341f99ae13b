/** digits × 10^exponent. */
type Decimal = [digits: bigint, exponent: number];

const MILLION = 1e6;

/** Anything below this has at most 15 digits, and nine such numbers still add exactly. */
const SMALL = 1e15;

/** Adds the shortest spelling of a number, times 10^shift. */
function plus([digits, exponent]: Decimal = [0n, 0], value: number, shift: number): Decimal {
  const [mantissa, power = 0] = `${value}`.split("e");
  const [whole, fraction = ""] = mantissa.split(".");
  const added = +power - fraction.length + shift;
  const least = Math.min(exponent, added);
  return [digits * 10n ** BigInt(exponent - least) + BigInt(whole + fraction) * 10n ** BigInt(added - least), least];
}

/** An exact sum of finite numbers, each counted as its shortest decimal spelling. */
export class DecimalSum {
  // The sum is that of these three. The first two are always safe integers.
  private units = 0;
  private millionths = 0;
  private rest: Decimal | undefined = undefined;

  add(value: number): void {
    if (Number.isInteger(value) && Math.abs(value) < SMALL) {
      this.units += value;
    } else {
      // No two decimals of 15 digits are the same double, so one that converts to the value is its shortest spelling.
      const scaled = Math.round(value * MILLION);
      if (Math.abs(scaled) < SMALL && scaled / MILLION === value) this.millionths += scaled;
      else this.rest = plus(this.rest, value, 0);
    }
    if (Math.abs(this.units) + Math.abs(this.millionths) > 8 * SMALL) {
      this.rest = this.exact();
      this.units = this.millionths = 0;
    }
  }

  remove(value: number): void {
    this.add(-value);
  }

  /** The nearest number to the sum; null if it is beyond them all. */
  total(): number | null {
    if (!this.rest?.[0]) {
      if (!this.millionths) return this.units;
      // Both operands are exact, so the division is the only rounding.
      const scaled = this.units * MILLION;
      if (Math.abs(scaled) + Math.abs(this.millionths) < 2 ** 53) return (scaled + this.millionths) / MILLION;
    }
    const total = +this.exact().join("e") || 0;
    return Number.isFinite(total) ? total : null;
  }

  private exact(): Decimal {
    return plus(plus(this.rest, this.units, 0), this.millionths, -6);
  }
}

/** The mean of one or more numbers, rounded to 15 significant digits unless it is whole. */
export function average(total: number, count: number): number {
  const mean = total / count;
  return (Number.isInteger(mean) ? mean : +mean.toPrecision(15)) || 0;
}
