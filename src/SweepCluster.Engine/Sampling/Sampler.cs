using System.Numerics;
using System.Runtime.CompilerServices;
using SweepCluster.Engine.Language;
using static SweepCluster.Engine.Sampling.Lanes;
using static SweepCluster.Engine.Sampling.VectorMath;

namespace SweepCluster.Engine.Sampling;

/// <summary>
/// Exact draws for a column of lanes, from columns of arguments. A lane's draw is the same at any SIMD width, and however the lanes are
/// grouped into columns. One sampler serves one thread, which must keep it alive during a call.
/// </summary>
/// <remarks>
/// A column has at most <see cref="MostLanes"/> lanes, and room up to the next multiple of 8. What the padding holds does not matter, and
/// that of the result is overwritten. The result shares no memory with an argument. A lane whose arguments are out of range, NaN or
/// infinite gets NaN, and each method returns the first such lane, or -1.
/// </remarks>
internal sealed unsafe class Sampler
{
    public const int MostLanes = 256;

    private readonly Workspace workspace = new();
    private readonly Philox philox;
    private readonly CountSampler counts;
    private readonly GammaSampler gammas;
    private readonly double* shapes, factors, logBoosts, otherLogBoosts;

    public Sampler()
    {
        philox = new(workspace);
        counts = new(workspace, philox);
        gammas = new(workspace, philox);
        shapes = workspace.Column();
        factors = workspace.Column();
        logBoosts = workspace.Column();
        otherLogBoosts = workspace.Column();
    }

    /// <param name="arguments">A column for each argument of the family's standard form.</param>
    [MethodImpl(Pass)]
    public int Draw(Family family, in DrawAddress at, int count, double** arguments, double* result) => family switch
    {
        Family.Normal => Normal(at, count, arguments[0], arguments[1], result),
        Family.Uniform => Uniform(at, count, arguments[0], arguments[1], result),
        Family.Beta => Beta(at, count, arguments[0], arguments[1], result),
        Family.Exponential => Exponential(at, count, arguments[0], result),
        Family.Cauchy => Cauchy(at, count, arguments[0], arguments[1], result),
        Family.StudentT => StudentT(at, count, arguments[0], arguments[1], arguments[2], result),
        Family.Binomial => Binomial(at, count, arguments[0], arguments[1], null, result),
        Family.Poisson => Poisson(at, count, arguments[0], result),
        Family.NegativeBinomial => NegativeBinomial(at, count, arguments[0], arguments[1], result),
        Family.Gamma => Gamma(at, count, arguments[0], arguments[1], result),
        Family.LogNormal => Exponentiated(Normal(at, count, arguments[0], arguments[1], result), count, result),
        Family.Laplace => Laplace(at, count, arguments[0], arguments[1], result),
        Family.LogLaplace => Exponentiated(Laplace(at, count, arguments[0], arguments[1], result), count, result),
        _ => throw new ArgumentOutOfRangeException(nameof(family)),
    };

    /// <summary>Uniforms strictly between 0 and 1. The column is valid until the next call.</summary>
    [MethodImpl(Pass)]
    public double* Uniforms(in DrawAddress at, int count)
    {
        Begin(at, count);
        return philox.Singles(count);
    }

    /// <summary>Standard normal draws. The column is valid until the next call.</summary>
    [MethodImpl(Pass)]
    public double* Normals(in DrawAddress at, int count)
    {
        Begin(at, count);
        return gammas.Normals(count);
    }

    /// <summary>An n is rounded down, so that no more leave a state than it holds. An n of 0 gives 0 for any p.</summary>
    /// <param name="hazard">
    /// Null, or -log(1 - p), which saves a logarithm. The two must agree to their last digits, as they do if p is -expm1(-hazard).
    /// </param>
    [MethodImpl(Pass)]
    public int Binomial(in DrawAddress at, int count, double* n, double* p, double* hazard, double* result)
    {
        Begin(at, count);
        return counts.Draw<BinomialLaw>(count, n, p, hazard, result) ? FirstNaN(result, count) : -1;
    }

    [MethodImpl(Pass)]
    private int Poisson(in DrawAddress at, int count, double* mean, double* result)
    {
        Begin(at, count);
        return counts.Draw<PoissonLaw>(count, null, mean, null, result) ? FirstNaN(result, count) : -1;
    }

    /// <summary>A Poisson draw whose mean is a gamma draw. Its variance is mean + mean² / dispersion.</summary>
    /// <remarks>With a mean of 0 the dispersion may be 0 too.</remarks>
    [MethodImpl(Pass)]
    private int NegativeBinomial(in DrawAddress at, int count, double* mean, double* dispersion, double* result)
    {
        Begin(at, count);
        gammas.Draw(count, 1, dispersion, factors, logBoosts);
        for (var i = 0; i < count; i += Doubles.Count)
        {
            var rate = Load(factors + i) * Exp(Load(logBoosts + i)) / Load(dispersion + i) * Load(mean + i);
            rate = Vector.AndNot(rate, IsZero(Load(mean + i)) & IsZero(Load(dispersion + i)));
            OrNaN(IsFiniteFrom(Load(mean + i), -CountSampler.Slack), Vector.AndNot(rate, rate < 0)).Store(factors + i);
        }

        return Poisson(at, count, factors, result);
    }

    [MethodImpl(Pass)]
    private int Normal(in DrawAddress at, int count, double* mean, double* sd, double* result)
    {
        var z = Normals(at, count);
        for (var i = 0; i < count; i += Doubles.Count)
        {
            Shift(Load(z + i), Load(mean + i), Load(sd + i)).Store(result + i);
        }

        return FirstNaN(result, count);
    }

    [MethodImpl(Pass)]
    private int Uniform(in DrawAddress at, int count, double* from, double* to, double* result)
    {
        var u = Uniforms(at, count);
        for (var i = 0; i < count; i += Doubles.Count)
        {
            Shift(Load(u + i), Load(from + i), Load(to + i) - Load(from + i)).Store(result + i);
        }

        return FirstNaN(result, count);
    }

    [MethodImpl(Pass)]
    private int Exponential(in DrawAddress at, int count, double* mean, double* result)
    {
        var u = Uniforms(at, count);
        for (var i = 0; i < count; i += Doubles.Count)
        {
            Shift(-LogOfNormal(1 - Load(u + i)), Doubles.Zero, Load(mean + i)).Store(result + i);
        }

        return FirstNaN(result, count);
    }

    [MethodImpl(Pass)]
    private int Cauchy(in DrawAddress at, int count, double* centre, double* scale, double* result)
    {
        var u = Uniforms(at, count);
        for (var i = 0; i < count; i += Doubles.Count)
        {
            var turn = Load(u + i) - 0.5;
            Shift(SinPi(turn) / SinPi(0.5 - Vector.Abs(turn)), Load(centre + i), Load(scale + i)).Store(result + i);
        }

        return FirstNaN(result, count);
    }

    /// <summary>A normal draw over the root of a gamma draw of mean 1.</summary>
    [MethodImpl(Pass)]
    private int StudentT(in DrawAddress at, int count, double* freedom, double* centre, double* scale, double* result)
    {
        Begin(at, count);
        for (var i = 0; i < count; i += Doubles.Count)
        {
            (Load(freedom + i) * 0.5).Store(shapes + i);
        }

        gammas.Draw(count, 1, shapes, factors, logBoosts);
        var z = gammas.Normals(count);
        for (var i = 0; i < count; i += Doubles.Count)
        {
            // A scale of 0 gives the centre even where the tail overflows.
            var logTail = Vector.AndNot(Load(logBoosts + i) * -0.5, IsZero(Load(scale + i)));
            var t = Load(z + i) * Vector.SquareRoot(Load(shapes + i) / Load(factors + i)) * Exp(logTail);
            Shift(t, Load(centre + i), Load(scale + i)).Store(result + i);
        }

        return FirstNaN(result, count);
    }

    /// <summary>X / (X + Y) for two gamma draws, worked out from their ratio since both may underflow.</summary>
    [MethodImpl(Pass)]
    private int Beta(in DrawAddress at, int count, double* a, double* b, double* result)
    {
        Begin(at, count);
        gammas.Draw(count, 1, a, factors, logBoosts);
        gammas.Draw(count, 2, b, result, otherLogBoosts);
        for (var i = 0; i < count; i += Doubles.Count)
        {
            var ratio = Load(result + i) * Exp(Load(otherLogBoosts + i) - Load(logBoosts + i)) / Load(factors + i);
            (1 / (ratio + 1)).Store(result + i);
        }

        return FirstNaN(result, count);
    }

    /// <summary>A shape or scale of 0 gives 0.</summary>
    [MethodImpl(Pass)]
    private int Gamma(in DrawAddress at, int count, double* shape, double* scale, double* result)
    {
        Begin(at, count);
        gammas.Draw(count, 1, shape, factors, logBoosts);
        for (var i = 0; i < count; i += Doubles.Count)
        {
            var standard = Vector.AndNot(Load(factors + i) * Exp(Load(logBoosts + i)), IsZero(Load(shape + i)));
            Shift(standard, Doubles.Zero, Load(scale + i)).Store(result + i);
        }

        return FirstNaN(result, count);
    }

    [MethodImpl(Pass)]
    private int Laplace(in DrawAddress at, int count, double* centre, double* scale, double* result)
    {
        var u = Uniforms(at, count);
        for (var i = 0; i < count; i += Doubles.Count)
        {
            var logTail = LogOfNormal(Vector.Min(Load(u + i), 1 - Load(u + i)) * 2);
            Shift(Select(Load(u + i) < 0.5, logTail, -logTail), Load(centre + i), Load(scale + i)).Store(result + i);
        }

        return FirstNaN(result, count);
    }

    /// <summary>Turns the draws of a logarithm into those of the value, and passes on their first fault.</summary>
    [MethodImpl(Pass)]
    private static int Exponentiated(int fault, int count, double* result)
    {
        Exp(result, result, count);
        return fault;
    }

    [MethodImpl(Inline)]
    private static Doubles OrNaN(Doubles isValid, Doubles value) => Select(isValid, value, All(double.NaN));

    /// <summary>Moves and stretches a standard draw. The scale may be 0.</summary>
    [MethodImpl(Inline)]
    private static Doubles Shift(Doubles standard, Doubles centre, Doubles scale) =>
        OrNaN(IsFinite(centre) & IsFiniteFrom(scale, 0), Fma(standard, scale, centre));

    /// <summary>It also gives every NaN the same bits, which would otherwise follow the order of operands.</summary>
    [MethodImpl(Pass)]
    private static int FirstNaN(double* column, int count)
    {
        var first = -1;
        for (var i = 0; i < count; i += Doubles.Count)
        {
            var isNaN = Vector.IsNaN(Load(column + i));
            if (Signs(isNaN) is > 0 and var signs)
            {
                Select(isNaN, All(double.NaN), Load(column + i)).Store(column + i);
                first = first < 0 ? i + BitOperations.TrailingZeroCount(signs) : first;
            }
        }

        return first < count ? first : -1;
    }

    [MethodImpl(Inline)]
    private void Begin(in DrawAddress at, int count)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)count, (uint)MostLanes, nameof(count));
        philox.MoveTo(at, count);
    }
}
