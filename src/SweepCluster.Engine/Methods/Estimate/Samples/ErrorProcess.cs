using System.Runtime.CompilerServices;
using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Methods.Estimate;

/// <summary>
/// How one shape links a series' standardised errors in time, as a Kalman filter whose gains are worked out once.
/// <code>error[i] = loading[i] x[i] + white noise</code>
/// Its state x is an AR(1) process with a variance of 1.
/// </summary>
internal sealed class ErrorProcess
{
    private readonly double correlation;
    private readonly double[] loadings;

    // By observation.
    private readonly double[] gains;
    private readonly double[] inverseDeviations;

    // Of the state after the last observation.
    private readonly double lastDeviation;

    /// <param name="whiteVariances">Of each observation, as are the loadings.</param>
    public ErrorProcess(double correlation, double[] loadings, double[] whiteVariances)
    {
        this.correlation = correlation;
        this.loadings = loadings;
        gains = new double[loadings.Length];
        inverseDeviations = new double[loadings.Length];

        var stateVariance = 1.0;
        for (var i = 0; i < loadings.Length; i++)
        {
            var predicted = 1 - correlation * correlation * (1 - stateVariance);
            var innovationVariance = loadings[i] * loadings[i] * predicted + whiteVariances[i];
            gains[i] = loadings[i] * predicted / innovationVariance;
            inverseDeviations[i] = 1 / Math.Sqrt(innovationVariance);
            stateVariance = predicted * whiteVariances[i] / innovationVariance;
        }

        lastDeviation = Math.Sqrt(stateVariance);
    }

    /// <summary>Whether past errors say nothing of later ones.</summary>
    public bool IsIndependent => correlation == 0;

    /// <summary>What the earlier errors do not foretell of each one, in its standard deviations.</summary>
    /// <param name="state">Its mean after the last observation, given all the errors.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Innovations(double[] errors, out double state)
    {
        var innovations = new double[errors.Length];
        state = 0;
        for (var i = 0; i < errors.Length; i++)
        {
            var innovation = errors[i] - loadings[i] * correlation * state;
            innovations[i] = innovation * inverseDeviations[i];
            state = correlation * state + gains[i] * innovation;
        }

        return innovations;
    }

    /// <summary>The state after the last observation, around its mean.</summary>
    public double Draw(double mean, ref RandomStream random) => IsIndependent ? 0 : mean + lastDeviation * random.NextNormal();

    /// <summary>Takes a drawn state some observations on, and draws the error there.</summary>
    /// <param name="correlatedShare">Of that error's variance.</param>
    public double Next(ref double state, int steps, double correlatedShare, ref RandomStream random)
    {
        var kept = steps == 1 ? correlation : Math.Pow(correlation, steps);
        state = kept * state + Math.Sqrt(1 - kept * kept) * random.NextNormal();
        var white = correlatedShare < 1 ? Math.Sqrt(1 - correlatedShare) * random.NextNormal() : 0;
        return Math.Sqrt(correlatedShare) * state + white;
    }
}
