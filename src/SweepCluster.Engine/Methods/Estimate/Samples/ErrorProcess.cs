using System.Runtime.CompilerServices;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>
/// How one shape links a series' standardised errors in time, as a Kalman filter whose gains are worked out once.
/// <code>error[i] = loading[i] (x[i] + w[weekday]) + white noise</code>
/// Its state is the AR(1) process x and then, if the shape has them, the seven effects w, which add up to 0.
/// </summary>
internal sealed class ErrorProcess
{
    private readonly double correlation;
    private readonly double[] loadings;
    private readonly int[]? weekdays;

    // By observation.
    private readonly double[][] gains;
    private readonly double[] inverseDeviations;

    // Of the state's covariance after the last observation.
    private readonly Cholesky factor;

    /// <param name="whiteVariances">Of each observation, as are the loadings and the weekdays.</param>
    /// <param name="weekdays">Null where they have no effect.</param>
    public ErrorProcess(double correlation, double[] loadings, double[] whiteVariances, int[]? weekdays)
    {
        this.correlation = correlation;
        this.loadings = loadings;
        this.weekdays = weekdays;
        gains = new double[loadings.Length][];
        inverseDeviations = new double[loadings.Length];
        var covariance = Matrix.Of(Size, (a, b) => (a == b ? 1 : 0) - (b > 0 ? 1.0 / 7 : 0));
        for (var i = 0; i < loadings.Length; i++)
        {
            var before = i == 0 ? covariance : Predicted(covariance);
            double[] withError = [.. Enumerable.Range(0, Size).Select(row => Correlated(i, before.Row(row)))];
            var variance = Correlated(i, withError) + whiteVariances[i];
            gains[i] = Array.ConvertAll(withError, one => one / variance);
            inverseDeviations[i] = 1 / Math.Sqrt(variance);
            covariance = Matrix.Of(Size, (a, b) => before[a, b] - withError[a] * withError[b] / variance);
        }

        factor = new(covariance);
    }

    /// <summary>The length of its state.</summary>
    public int Size => weekdays is null ? 1 : 8;

    /// <summary>Whether past errors say nothing of later ones.</summary>
    public bool IsIndependent => correlation == 0 && weekdays is null;

    /// <summary>What the earlier errors do not foretell of each one, in its standard deviations.</summary>
    /// <param name="state">It begins as 0, and ends as the state's mean given all the errors.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Innovations(double[] errors, Span<double> state)
    {
        var innovations = new double[errors.Length];
        for (var i = 0; i < errors.Length; i++)
        {
            state[0] *= correlation;
            var innovation = errors[i] - Correlated(i, state);
            innovations[i] = innovation * inverseDeviations[i];
            var gain = gains[i];
            for (var j = 0; j < gain.Length; j++)
            {
                state[j] += gain[j] * innovation;
            }
        }

        return innovations;
    }

    /// <summary>Turns the state's mean after the last observation into a draw of it.</summary>
    public void Draw(Span<double> state, ref RandomStream random)
    {
        for (var column = 0; column < Size && !IsIndependent; column++)
        {
            var normal = random.NextNormal();
            for (var row = column; row < Size; row++)
            {
                state[row] += factor[row, column] * normal;
            }
        }
    }

    /// <summary>Takes a drawn state some observations on, and draws the error there.</summary>
    /// <param name="correlatedShare">Of that error's variance.</param>
    public double Next(Span<double> state, int steps, int row, double correlatedShare, ref RandomStream random)
    {
        var kept = steps == 1 ? correlation : Math.Pow(correlation, steps);
        state[0] = kept * state[0] + Math.Sqrt(1 - kept * kept) * random.NextNormal();
        var correlated = state[0] + (weekdays is null ? 0 : state[1 + Residuals.WeekdayOf(row)]);
        var white = correlatedShare < 1 ? Math.Sqrt(1 - correlatedShare) * random.NextNormal() : 0;
        return Math.Sqrt(correlatedShare) * correlated + white;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Correlated(int i, ReadOnlySpan<double> state) =>
        loadings[i] * (state[0] + (weekdays is null ? 0 : state[1 + weekdays[i]]));

    /// <summary>The state's covariance one observation later.</summary>
    private Matrix Predicted(Matrix covariance)
    {
        double Kept(int place) => place == 0 ? correlation : 1;
        return Matrix.Of(Size, (a, b) => Kept(a) * Kept(b) * covariance[a, b] + (a == 0 ? 1 - correlation * correlation : 0));
    }
}
