using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Fitting;

/// <summary>
/// A member's block with its own parameters (o) eliminated, so that only the common ones (c) are left. With the gradient g and the
/// curvature H, step_o = -H_oo⁻¹ (g_o + H_oc step_c).
/// </summary>
internal sealed class ReducedBlock
{
    private readonly Block block;
    private readonly int[] common;
    private readonly int[] own;

    // H_oo⁻¹ g_o, and the columns of H_oo⁻¹ H_oc.
    private readonly double[] solvedGradient;
    private readonly double[][] solvedCouplings;

    /// <param name="common">The member's axes that are left.</param>
    /// <param name="own">Those that are eliminated. Any others stay where they are.</param>
    public ReducedBlock(Block block, int[] common, int[] own, double damping)
    {
        this.block = block;
        this.common = common;
        this.own = own;
        var factor = new Cholesky(block.Curvature.Part(own, damping));
        solvedGradient = factor.Solve(Vectors.Pick(block.Gradient, own));
        solvedCouplings = Array.ConvertAll(common, axis => factor.Solve(Coupling(axis)));
    }

    /// <summary>How all the member's parameters move when one of the common ones moves by 1.</summary>
    public double[] Direction(int commonIndex)
    {
        var direction = new double[block.Gradient.Length];
        direction[common[commonIndex]] = 1;
        for (var i = 0; i < own.Length; i++)
        {
            direction[own[i]] = -solvedCouplings[commonIndex][i];
        }

        return direction;
    }

    /// <summary>Adds the Schur complement H_cc - H_co H_oo⁻¹ H_oc to a curvature, and g_c - H_co H_oo⁻¹ g_o to a gradient.</summary>
    public void AddTo(Matrix curvature, double[] gradient, int[] places)
    {
        for (var a = 0; a < common.Length; a++)
        {
            var coupling = Coupling(common[a]);
            gradient[places[common[a]]] += block.Gradient[common[a]] - Vectors.Dot(coupling, solvedGradient);
            for (var b = 0; b < common.Length; b++)
            {
                curvature[places[common[a]], places[common[b]]] +=
                    block.Curvature[common[a], common[b]] - Vectors.Dot(coupling, solvedCouplings[b]);
            }
        }
    }

    /// <summary>Writes the own parameters' steps into a vector that has those of the common ones.</summary>
    public void BackSubstitute(double[] step, int[] places)
    {
        for (var i = 0; i < own.Length; i++)
        {
            step[places[own[i]]] = -solvedGradient[i];
            for (var a = 0; a < common.Length; a++)
            {
                step[places[own[i]]] -= solvedCouplings[a][i] * step[places[common[a]]];
            }
        }
    }

    /// <summary>One column of H_oc.</summary>
    private double[] Coupling(int axis) => Array.ConvertAll(own, other => block.Curvature[axis, other]);
}
