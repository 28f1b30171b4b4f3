using System.Runtime.CompilerServices;
using SweepCluster.Engine.Dynamics;
using SweepCluster.Engine.Graphs;
using SweepCluster.Engine.Kernels;
using SweepCluster.Engine.Losses;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Objectives;

/// <summary>One observation's part of a loss and its slopes, compiled from the loss's graph. Not thread-safe.</summary>
internal sealed class LossTerm(Loss loss)
{
    private static readonly Memo<Loss, PointKernel> Compiled = new();

    private readonly PointKernel kernel = Compiled.Get(loss, () => Compile(loss));
    private readonly double[] point = new double[4];
    private readonly double[] results = new double[3];

    public Loss Loss => loss;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Value, double ByMean, double ByNoise) At(in ObservedValue observed, double mean, double noise)
    {
        (point[0], point[1], point[2], point[3]) = (observed.Value, mean, noise, observed.Weight);
        kernel(point, results);
        return (results[0], results[1], results[2]);
    }

    private static PointKernel Compile(Loss loss)
    {
        var graph = new Graph();
        Node Axis(int axis) => graph.Leaf(Source.Axis, axis);

        var nodes = new TermNodes(Observed: Axis(0), Mean: Axis(1), Noise: Axis(2), Weight: Axis(3));
        var term = graph.Add(loss.Term(graph, nodes), loss.NoiseTerm(graph, nodes.Noise) ?? graph.Zero);
        var byNoise = loss.Noise == NoiseKind.Trials ? graph.Zero : Differentiator.Partial(graph, term, nodes.Noise);
        return PointKernels.Compile([term, Differentiator.Partial(graph, term, nodes.Mean), byNoise]);
    }
}
