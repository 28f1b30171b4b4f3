using SweepCluster.Engine.Numerics;

namespace SweepCluster.Engine.Language;

/// <summary>Comparisons and logic give 1 or 0, and take anything but 0 as true. NaN passes through min and max.</summary>
internal enum Operation
{
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Negate,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    And,
    Or,
    Not,
    If,
    Exp,
    Log,
    Sqrt,
    Abs,
    Atan,
    Min,
    Max,
    Sin,
    Cos,
    Tanh,
    Floor,

    /// <summary>a - b * floor(a / b), which has the sign of b.</summary>
    Mod,
    Log10,

    /// <summary>a * b + c with one rounding. Only the compiler writes it.</summary>
    MultiplyAdd,

    /// <summary>Only the likelihoods and densities write it.</summary>
    LogGamma,

    /// <summary><see cref="Stirling.Error"/>. Only the likelihoods write it.</summary>
    StirlingError,

    /// <summary>Only the derivatives of likelihoods write it.</summary>
    StirlingErrorSlope,

    /// <summary>These three are those of <see cref="Cumulative"/>. Only the table of distributions writes them.</summary>
    NormalCdf,
    GammaCdf,
    BetaCdf,

    /// <summary>These two are the derivatives by the first argument.</summary>
    GammaCdfSlope,
    BetaCdfSlope,

    /// <summary>A function that the node itself names. It has any number of arguments, and is never in a kernel's loop.</summary>
    Subroutine,

    /// <summary>1 - exp(-a), which keeps its digits near 0. Only the compiler writes it, for particles.</summary>
    ChanceOfHazard,
}

internal static class Operations
{
    public static int Arity(this Operation operation) => operation switch
    {
        Operation.If or Operation.MultiplyAdd or Operation.BetaCdf or Operation.BetaCdfSlope => 3,
        Operation.Negate or Operation.Not or Operation.Exp or Operation.Log or Operation.Sqrt or Operation.Abs
            or Operation.Atan or Operation.Sin or Operation.Cos or Operation.Tanh or Operation.Floor or Operation.Log10
            or Operation.LogGamma or Operation.StirlingError or Operation.StirlingErrorSlope or Operation.NormalCdf
            or Operation.ChanceOfHazard => 1,
        _ => 2,
    };

    /// <summary>An operation's arguments as three. Where it has fewer than three, the last is repeated.</summary>
    public static (T A, T B, T C) AsThree<T>(this T[] arguments) => (arguments[0], arguments[arguments.Length / 2], arguments[^1]);

    /// <summary>Whether a kernel calls the C library lane by lane, since no vector form gives the same digits at every width.</summary>
    public static bool IsLibraryCall(this Operation operation) =>
        operation is Operation.Power or Operation.Exp or Operation.Atan or Operation.Sin or Operation.Cos or Operation.Tanh
            or Operation.Mod or Operation.Log10 or Operation.LogGamma or Operation.StirlingError or Operation.StirlingErrorSlope
            or Operation.NormalCdf or Operation.GammaCdf or Operation.BetaCdf or Operation.GammaCdfSlope or Operation.BetaCdfSlope
            or Operation.Subroutine or Operation.ChanceOfHazard;

    public static bool IsComparison(this Operation operation) =>
        operation is Operation.Less or Operation.LessOrEqual or Operation.Greater or Operation.GreaterOrEqual
            or Operation.Equal or Operation.NotEqual;

    /// <summary>Whether it is constant between jumps, so that its derivative is 0.</summary>
    public static bool IsStepFunction(this Operation operation) =>
        operation.IsComparison() || operation is Operation.And or Operation.Or or Operation.Not or Operation.Floor;

    /// <summary>Roughly the cycles that eight lanes take, when enough others are in flight to hide every latency.</summary>
    public static double Cycles(this Operation operation) => operation switch
    {
        _ when operation.IsLibraryCall() => 200,
        Operation.Log => 16,
        Operation.Divide or Operation.Sqrt => 6,
        _ => 0.5,
    };

    public static double Apply(this Operation operation, double[] arguments) =>
        operation.Apply(arguments[0], arguments[arguments.Length / 2], arguments[^1]);

    public static double Apply(this Operation operation, double a, double b, double c) => operation switch
    {
        Operation.Add => a + b,
        Operation.Subtract => a - b,
        Operation.Multiply => a * b,
        Operation.Divide => a / b,
        Operation.Power => Math.Pow(a, b),
        Operation.Negate => -a,
        Operation.Less => a < b ? 1 : 0,
        Operation.LessOrEqual => a <= b ? 1 : 0,
        Operation.Greater => a > b ? 1 : 0,
        Operation.GreaterOrEqual => a >= b ? 1 : 0,
        Operation.Equal => a == b ? 1 : 0,
        Operation.NotEqual => a != b ? 1 : 0,
        Operation.And => a != 0 && b != 0 ? 1 : 0,
        Operation.Or => a != 0 || b != 0 ? 1 : 0,
        Operation.Not => a == 0 ? 1 : 0,
        Operation.If => a != 0 ? b : c,
        Operation.Exp => Math.Exp(a),
        Operation.Log => Math.Log(a),
        Operation.Sqrt => Math.Sqrt(a),
        Operation.Abs => Math.Abs(a),
        Operation.Atan => Math.Atan(a),
        Operation.Min => Math.Min(a, b),
        Operation.Max => Math.Max(a, b),
        Operation.Sin => Math.Sin(a),
        Operation.Cos => Math.Cos(a),
        Operation.Tanh => Math.Tanh(a),
        Operation.Floor => Math.Floor(a),
        Operation.Mod => a - b * Math.Floor(a / b),
        Operation.Log10 => Math.Log10(a),
        Operation.MultiplyAdd => Math.FusedMultiplyAdd(a, b, c),
        Operation.LogGamma => Stirling.LogGamma(a),
        Operation.StirlingError => Stirling.Error(a),
        Operation.StirlingErrorSlope => Stirling.ErrorSlope(a),
        Operation.NormalCdf => Cumulative.Normal(a),
        Operation.GammaCdf => Cumulative.Gamma(a, b),
        Operation.BetaCdf => Cumulative.Beta(a, b, c),
        Operation.GammaCdfSlope => Cumulative.GammaSlopeByShape(a, b),
        Operation.BetaCdfSlope => Cumulative.BetaSlopeByA(a, b, c),
        Operation.ChanceOfHazard => 2 / (1 + 1 / Math.Tanh(a / 2)),
        _ => throw new ArgumentOutOfRangeException(nameof(operation)),
    };
}
