using System.Numerics;
using System.Runtime.CompilerServices;
using SweepCluster.Engine.Language;
using SweepCluster.Engine.Numerics;
using SweepCluster.Engine.Sampling;
using static SweepCluster.Engine.Sampling.Lanes;

namespace SweepCluster.Engine.Kernels;

/// <summary>Makes the <see cref="ColumnCall"/>s of one frame, such as draws, exp and log. Not thread-safe.</summary>
internal sealed unsafe class ColumnCaller(byte* frame)
{
    private const int MostArguments = 3;

    /// <summary>A whole exponent up to this is worked out by multiplying.</summary>
    private const int MostMultiplied = 64;

    private readonly Sampler sampler = new();

    // A column for each argument, in case it is uniform.
    private readonly PinnedBuffer<double> spare = new(MostArguments * Sampler.MostLanes);

    /// <summary>One value of a call's input.</summary>
    public double ValueAt(int place, int lane) => Cell(place)[FrameLayout.IsUniform(place) ? 0 : lane];

    /// <summary>Returns the first lane whose arguments are out of range, or -1. Each such lane gets NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Draw(ColumnCall call, in DrawAddress at, int lanes)
    {
        var distribution = call.Node.Draw!.Distribution;
        var result = Cell(call.Result);
        if (distribution.Family == Family.Binomial)
        {
            return sampler.Binomial(at, lanes, Column(call, 0, lanes), Column(call, 1, lanes), Hazard(call, lanes), result);
        }

        var arguments = stackalloc double*[MostArguments];
        for (var i = 0; i < distribution.Arguments.Count; i++)
        {
            arguments[i] = Column(call, i, lanes);
        }

        return sampler.Draw(distribution.Family, at, lanes, arguments, result);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(ColumnCall call, int lanes)
    {
        var x = Column(call, 0, lanes);
        var result = Cell(call.Result);
        switch (call.Node.Operation)
        {
            case Operation.Exp:
                VectorMath.Exp(x, result, lanes);
                break;
            case Operation.Log:
                VectorMath.Log(x, result, lanes);
                break;
            case Operation.ChanceOfHazard:
                ChanceOfHazard(x, result, lanes);
                break;
            case Operation.Subroutine:
                CallSubroutine(call, lanes);
                break;
            case Operation.Power when FrameLayout.IsUniform(call.Inputs[1]) && IsMultiplied(*Cell(call.Inputs[1])):
                WholePower(x, (int)*Cell(call.Inputs[1]), result, lanes);
                break;
            default:
                Power(x, Column(call, 1, lanes), result, lanes);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ChanceOfHazard(double* hazard, double* result, int lanes)
    {
        for (var i = 0; i < lanes; i += Doubles.Count)
        {
            (0 - VectorMath.ExpM1(-Load(hazard + i))).Store(result + i);
        }
    }

    private static bool IsMultiplied(double exponent) => exponent is >= 0 and <= MostMultiplied && double.IsInteger(exponent);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WholePower(double* x, int exponent, double* result, int lanes)
    {
        for (var i = 0; i < lanes; i += Doubles.Count)
        {
            var power = Doubles.One;
            var square = Load(x + i);
            for (var bits = exponent; bits != 0; bits >>= 1)
            {
                if ((bits & 1) != 0)
                {
                    power *= square;
                }

                square *= square;
            }

            power.Store(result + i);
        }
    }

    /// <summary>exp(y log x). A whole y is left to the C library, since x may then be negative, and 2^3 must be exactly 8.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Power(double* x, double* y, double* result, int lanes)
    {
        VectorMath.Log(x, result, lanes);
        var anyWhole = Doubles.Zero;
        for (var i = 0; i < lanes; i += Doubles.Count)
        {
            (Load(result + i) * Load(y + i)).Store(result + i);
            anyWhole |= IsZero(Load(y + i) - Vector.Floor(Load(y + i)));
        }

        VectorMath.Exp(result, result, lanes);
        if (Signs(anyWhole) == 0)
        {
            return;
        }

        for (var i = 0; i < lanes; i++)
        {
            if (double.IsInteger(y[i]))
            {
                result[i] = Math.Pow(x[i], y[i]);
            }
        }
    }

    [MethodImpl(Inline)]
    private double* Cell(int place) => (double*)(frame + place);

    [MethodImpl(Inline)]
    private double* Column(ColumnCall call, int argument, int lanes) => FrameLayout.IsUniform(call.Inputs[argument])
        ? Filled(argument, All(*Cell(call.Inputs[argument])), lanes)
        : Cell(call.Inputs[argument]);

    [MethodImpl(Inline)]
    private double* Filled(int argument, Doubles value, int lanes)
    {
        var column = spare.Start + argument * Sampler.MostLanes;
        for (var i = 0; i < lanes; i += Doubles.Count)
        {
            value.Store(column + i);
        }

        return column;
    }

    /// <summary>A binomial's -log(1 - p) where that is cheap, and else null. See <see cref="CallFragment"/>.</summary>
    [MethodImpl(Inline)]
    private double* Hazard(ColumnCall call, int lanes)
    {
        if (FrameLayout.IsUniform(call.Inputs[1]))
        {
            return Filled(MostArguments - 1, -VectorMath.Log1P(All(-*Cell(call.Inputs[1]))), lanes);
        }

        return call.Inputs.Length > call.Node.Arguments.Length ? Cell(call.Inputs[^1]) : null;
    }

    private void CallSubroutine(ColumnCall call, int lanes) => call.Node.Subroutine!.Fill(
        new(Cell(call.Result), lanes), call.Inputs.Length, (argument, lane) => ValueAt(call.Inputs[argument], lane));
}
