using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>A member's block with its own parameters solved for, so that only the common ones are left: a Schur complement.</summary>
internal sealed class ReducedBlock
{
    private readonly Block block;
    private readonly int[] common;
    private readonly int[] own;

    // The own parameters' step is minus the first, less the second's vectors times the common parameters' steps.
    private readonly double[] atRest;
    private readonly double[][] responses;

    /// <param name="common">The member's axes that are left.</param>
    /// <param name="own">Those that are solved for. Any others stay where they are.</param>
    public ReducedBlock(Block block, int[] common, int[] own, double damping)
    {
        this.block = block;
        this.common = common;
        this.own = own;
        var factor = new Cholesky(block.Curvature.Part(own, damping));
        atRest = factor.Solve(Vectors.Pick(block.Gradient, own));
        responses = Array.ConvertAll(common, axis => own.Length == 0 ? [] : factor.Solve(Coupling(axis)));
    }

    /// <summary>How all the member's parameters move when one of the common ones moves by 1.</summary>
    public double[] Direction(int commonIndex)
    {
        var direction = new double[block.Gradient.Length];
        direction[common[commonIndex]] = 1;
        for (var i = 0; i < own.Length; i++)
        {
            direction[own[i]] = -responses[commonIndex][i];
        }

        return direction;
    }

    public void AddTo(Matrix curvature, double[] gradient, int[] places)
    {
        for (var a = 0; a < common.Length; a++)
        {
            var coupling = Coupling(common[a]);
            gradient[places[common[a]]] += block.Gradient[common[a]] - Vectors.Dot(coupling, atRest);
            for (var b = 0; b < common.Length; b++)
            {
                curvature[places[common[a]], places[common[b]]] +=
                    block.Curvature[common[a], common[b]] - Vectors.Dot(coupling, responses[b]);
            }
        }
    }

    /// <summary>Writes the own parameters' steps into a vector that has those of the common ones.</summary>
    public void Follow(double[] step, int[] places)
    {
        for (var i = 0; i < own.Length; i++)
        {
            step[places[own[i]]] = -atRest[i];
            for (var a = 0; a < common.Length; a++)
            {
                step[places[own[i]]] -= responses[a][i] * step[places[common[a]]];
            }
        }
    }

    private double[] Coupling(int axis) => own.Length == 0 ? [] : Array.ConvertAll(own, other => block.Curvature[axis, other]);
}
