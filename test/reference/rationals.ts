// Plain BigInt fractions, with no fast path.

const abs = (whole) => (whole < 0n ? -whole : whole);
const gcd = (a, b) => (b === 0n ? a : gcd(b, a % b));

export class Rational {
  constructor(top, bottom = 1n) {
    const divisor = gcd(abs(top), abs(bottom)) * (bottom < 0n ? -1n : 1n);
    this.top = top / divisor;
    this.bottom = bottom / divisor;
  }

  /** The value of a number's shortest spelling. */
  static of(number) {
    const [mantissa, exponent] = number.toExponential().split("e");
    const [whole, places = ""] = mantissa.split(".");
    const power = BigInt(exponent) - BigInt(places.length);
    const digits = BigInt(whole + places);
    return power < 0n ? new Rational(digits, 10n ** -power) : new Rational(digits * 10n ** power);
  }

  plus(other) {
    return new Rational(this.top * other.bottom + other.top * this.bottom, this.bottom * other.bottom);
  }

  minus(other) {
    return this.plus(new Rational(-other.top, other.bottom));
  }

  times(other) {
    return new Rational(this.top * other.top, this.bottom * other.bottom);
  }

  over(other) {
    return other.top === 0n ? null : new Rational(this.top * other.bottom, this.bottom * other.top);
  }

  compare(other) {
    return Math.sign(Number(this.minus(other).top));
  }

  floor() {
    return new Rational(this.top / this.bottom - (this.top % this.bottom < 0n ? 1n : 0n));
  }

  mod(other) {
    return other.top === 0n ? null : this.minus(other.times(this.over(other).floor()));
  }

  /** `manner` is the name of the function. */
  rounded(manner, places) {
    const unit = Rational.of(Number(`1e${-places}`));
    const units = this.over(unit);
    const below = units.floor();
    const half = units.minus(below).compare(new Rational(1n, 2n));
    const up = {
      floor: false,
      ceil: units.compare(below) > 0,
      round: half > 0 || (half === 0 && this.top > 0n),
      roundEven: half > 0 || (half === 0 && below.top % 2n !== 0n),
    }[manner];
    return below.plus(new Rational(up ? 1n : 0n)).times(unit);
  }

  /** No point halfway between two numbers has more places than these. */
  toJSON() {
    const scaled = abs(this.top) * 10n ** 1100n;
    const size = Number(`${scaled / this.bottom}${scaled % this.bottom ? 1 : 0}e-1101`);
    return Number.isFinite(size) ? (this.top < 0n ? -size : size) + 0 : null;
  }
}
