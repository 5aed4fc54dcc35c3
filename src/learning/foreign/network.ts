// Scores rows with one of RankLib's neural networks.
import { exp } from '../../base/math/exponentials.ts';
import type { ModelColumns } from '../model/model.ts';

/** RankLib's RankNet, LambdaRank and ListNet: layers of logistic neurons, the last of which has one. */
export interface NetworkModel extends ModelColumns {
  kind: 'network';
  /** The positions in `features` of the first layer's inputs. */
  inputs: number[];
  /** For each layer, each input's weight towards each neuron. */
  layers: number[][][];
  /** The bias of each neuron, layer after layer. RankLib stores these as the weights of a last, constant input. */
  bias: number[];
}

export function scoreNetwork({ features, inputs, layers, bias }: NetworkModel, values: Float64Array): Float64Array {
  return Float64Array.from({ length: values.length / features.length }, (_, row) => {
    let outputs = inputs.map((feature) => values[row * features.length + feature]);
    let neuron = 0;
    for (const weights of layers) {
      const given = outputs;
      outputs = weights[0].map((_, to) => {
        const sum = given.reduce((total, value, from) => total + value * weights[from][to], 0) + bias[neuron++];
        return 1 / (1 + exp(-sum));
      });
    }
    return outputs[0];
  });
}
