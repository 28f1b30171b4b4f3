using System.Runtime.CompilerServices;
using SweepCluster.Engine.Fitting;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>
/// Places drawn from an even mixture of Student's t kernels, each with the curvature at its own centre, so that together they follow a
/// thin and curved ridge. The axes after the kernels' own are uniform.
/// </summary>
internal sealed class LaplaceProposal : Proposal
{
    /// <summary>Tails as heavy as those of a fit with few observations to spare.</summary>
    private const int Freedom = 4;

    private readonly LaplaceKernel[] kernels;
    private readonly Cholesky[] factors;
    private readonly double[] logHeights;
    private readonly int tries;

    /// <param name="first">The sample's first round, unless this is it.</param>
    public LaplaceProposal(LaplaceKernel[] kernels, int count, RandomStream random, LaplaceProposal? first)
    {
        this.kernels = kernels;
        factors = Array.ConvertAll(kernels, kernel => new Cholesky(kernel.Precision, keepsRank: true));
        logHeights = Array.ConvertAll(factors, factor => Enumerable.Range(0, Size).Sum(axis => Math.Log(factor[axis, axis])));
        LogUnit = first?.LogUnit ?? logHeights.Max();
        tries = Fill(count, () => Draw(ref random));
    }

    /// <summary>Densities are in this unit, since the height of a kernel of many parameters would overflow.</summary>
    private double LogUnit { get; }

    private int Size => kernels[0].Precision.Size;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Density(double[] place)
    {
        var size = Size;
        var sum = 0.0;
        for (var kernel = 0; kernel < kernels.Length; kernel++)
        {
            var (centre, factor) = (kernels[kernel].Centre, factors[kernel]);
            var squares = 0.0;
            for (var column = 0; column < size; column++)
            {
                var whitened = 0.0;
                for (var row = column; row < size; row++)
                {
                    whitened += factor[row, column] * (place[row] - centre[row]);
                }

                squares += whitened * whitened;
            }

            sum += Math.Exp(logHeights[kernel] - LogUnit - 0.5 * (Freedom + size) * Math.Log(1 + squares / Freedom));
        }

        return tries * sum / kernels.Length;
    }

    /// <summary>With the precision A = LLᵀ and normal draws z, A⁻¹Lz has the covariance A⁻¹.</summary>
    private double[] Draw(ref RandomStream random)
    {
        var kernel = random.Next(kernels.Length);
        var coloured = new double[Size];
        for (var column = 0; column < Size; column++)
        {
            var normal = random.NextNormal();
            for (var row = column; row < Size; row++)
            {
                coloured[row] += factors[kernel][row, column] * normal;
            }
        }

        double[] place = [.. kernels[kernel].Centre];
        Vectors.AddTo(place.AsSpan(0, Size), random.NextStudentScale(Freedom), factors[kernel].Solve(coloured));
        for (var axis = Size; axis < place.Length; axis++)
        {
            place[axis] = random.NextDouble();
        }

        return place;
    }
}

/// <param name="Centre">A whole place.</param>
/// <param name="Precision">Of its first axes.</param>
internal sealed record LaplaceKernel(double[] Centre, Matrix Precision);
