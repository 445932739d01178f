declare module "ml-svm" {
  interface Options {
    C?: number;
    kernel?: "linear";
    maxPasses?: number;
    /** `train` throws on reaching it. */
    maxIterations?: number;
    /** Required here, since the default is `Math.random`. */
    random: () => number;
    /** Scales each feature by its range, which gives NaN weights for a constant feature. */
    whitening?: boolean;
  }
  /** `margin` is left out on purpose: it skips the scaling for every row but the first. */
  export default class SVM {
    static load(model: { options: { kernel: "linear"; whitening: false }; W: number[]; b: number }): SVM;
    constructor(options: Options);
    train(features: number[][], labels: (-1 | 1)[]): void;
    marginOne(features: number[]): number;
    toJSON(): { W: number[]; b: number };
  }
}
