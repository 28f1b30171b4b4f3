using System.Numerics;
using System.Runtime.CompilerServices;
using static SweepCluster.Engine.Sampling.Lanes;
using static SweepCluster.Engine.Sampling.VectorMath;

namespace SweepCluster.Engine.Sampling;

/// <summary>Standard normal draws, and gamma draws of scale 1 by the method of Marsaglia and Tsang (2000).</summary>
internal sealed unsafe class GammaSampler(Workspace workspace, Philox philox)
{
    /// <summary>A smaller shape is taken as this, so that the log of its draw stays finite.</summary>
    private const double LeastShape = 1e-300;

    private readonly double* normals = workspace.Column(), us = workspace.Column(), vs = workspace.Column(), ds = workspace.Column();
    private LaneQueue waiting = new(workspace), rejected = new(workspace);

    /// <summary>A standard normal draw for each lane. The column is valid until the next call.</summary>
    [MethodImpl(Inline)]
    public double* Normals(int count)
    {
        philox.Pairs(count, 0, us, vs);
        BoxMuller(count);
        return normals;
    }

    /// <summary>
    /// Gives each draw as factor × exp(logBoost), since that of a shape far below 1 can underflow. The factor is NaN unless the shape is
    /// finite and above 0.
    /// </summary>
    /// <param name="part">From 1. It tells the gammas of one draw apart, and keeps them from the attempts of other samplers.</param>
    [MethodImpl(Pass)]
    public void Draw(int count, int part, double* shapes, double* factors, double* logBoosts)
    {
        var lanes = waiting.Emptied();
        for (var i = 0; i < count; i += Doubles.Count)
        {
            All(double.NaN).Store(factors + i);
            lanes.Add(IsFiniteFrom(Load(shapes + i), double.Epsilon), i);
        }

        waiting.Close(lanes.Count, count);
        for (var attempt = part << 24; waiting.Count > 0; attempt += 2)
        {
            philox.Pairs(waiting, attempt, us, vs);
            BoxMuller(waiting.Count);
            philox.Pairs(waiting, attempt + 1, us, vs);
            Attempt(shapes);
            waiting.Scatter(normals, factors);
            waiting.Scatter(us, logBoosts);
            waiting.Keep(rejected);
        }

        // Gamma(shape) is Gamma(shape + 1) U^(1 / shape).
        for (var i = 0; i < count; i += Doubles.Count)
        {
            var shape = Load(shapes + i);
            var logBoost = Load(logBoosts + i) / Select(shape < LeastShape, All(LeastShape), shape);
            (logBoost & (shape < 1)).Store(logBoosts + i);
        }
    }

    [MethodImpl(Pass)]
    private void BoxMuller(int count)
    {
        for (var i = 0; i < count; i += Doubles.Count)
        {
            (Vector.SquareRoot(LogOfNormal(Load(us + i)) * -2) * SinPi(Load(vs + i) - 0.5)).Store(normals + i);
        }
    }

    /// <summary>Turns each normal into a candidate, and each uniform into the log of its share of the chance of acceptance.</summary>
    /// <remarks>For an accepted candidate that share is a uniform again, and independent of it, so it serves for the boost.</remarks>
    [MethodImpl(Pass)]
    private void Attempt(double* shapes)
    {
        var (lanes, reader) = (waiting, waiting.Reader);
        for (var i = 0; i < lanes.Count; i += Doubles.Count)
        {
            var shape = reader.Read(shapes, i);
            var d = shape + ((shape < 1) & Doubles.One) - 1.0 / 3;
            d.Store(ds + i);
            (Load(normals + i) / (Vector.SquareRoot(d) * 3) + 1).Store(normals + i);
        }

        // Short loops let the processor overlap the vectors.
        for (var i = 0; i < lanes.Count; i += Doubles.Count)
        {
            LogOfNormal(Load(us + i)).Store(us + i);
        }

        var failed = rejected.Emptied();
        for (var i = 0; i < lanes.Count; i += Doubles.Count)
        {
            var (d, root) = (Load(ds + i), Load(normals + i));

            // The paper's x²/2 + d (1 - v + log v), with the terms that cancel taken out, so that a huge shape keeps its digits.
            var w = root - 1;
            var logChance = d * ((LogOfNormal(root) - w + w * w * Fma(w, All(-1.0 / 3), 0.5)) * 3);
            var logShare = Load(us + i) - logChance;
            (d * root * root * root).Store(normals + i);
            logShare.Store(us + i);
            failed.Add(~((root > 0) & (logShare < 0)), i);
        }

        rejected.Close(failed.Count, lanes.Count);
    }
}
