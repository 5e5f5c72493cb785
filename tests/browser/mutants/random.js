// Seeded choices, from a linear congruential generator.

export class Random {
  constructor(seed) {
    this.state = BigInt(seed);
    this.below(1);
  }

  below(count) {
    this.state = BigInt.asUintN(64, this.state * 6364136223846793005n + 1442695040888963407n);
    return Number(this.state >> 33n) % count;
  }

  pick(items) {
    return items[this.below(items.length)];
  }

  shuffled(items) {
    return items.map((item) => [this.below(1 << 30), item]).sort((a, b) => a[0] - b[0]).map(([, item]) => item);
  }
}
