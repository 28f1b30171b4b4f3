using MathNet.Numerics;

namespace SweepCluster.Engine.Formulas;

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

    /// <summary>a * b + c with one rounding. Only the compiler writes it.</summary>
    MultiplyAdd,

    /// <summary>Only the likelihoods write it.</summary>
    LogGamma,
}

internal static class Operations
{
    public static int Arity(this Operation operation) => operation switch
    {
        Operation.If or Operation.MultiplyAdd => 3,
        Operation.Negate or Operation.Not or Operation.Exp or Operation.Log or Operation.Sqrt or Operation.Abs
            or Operation.Atan or Operation.LogGamma => 1,
        _ => 2,
    };

    /// <summary>Whether a kernel calls the C library lane by lane, since no vector form gives the same digits at every width.</summary>
    public static bool IsLibraryCall(this Operation operation) =>
        operation is Operation.Power or Operation.Exp or Operation.Atan or Operation.LogGamma;

    /// <summary>Roughly the cycles that eight lanes take, when enough others are in flight to hide every latency.</summary>
    public static double Cycles(this Operation operation) => operation switch
    {
        _ when operation.IsLibraryCall() => 200,
        Operation.Log => 16,
        Operation.Divide or Operation.Sqrt => 6,
        _ => 0.5,
    };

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
        Operation.MultiplyAdd => Math.FusedMultiplyAdd(a, b, c),
        Operation.LogGamma => LogGamma(a),
        _ => throw new ArgumentOutOfRangeException(nameof(operation)),
    };

    // A method of its own, so that MathNet is loaded only by the jobs that need it.
    [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.NoInlining)]
    private static double LogGamma(double x) => x > 0 ? SpecialFunctions.GammaLn(x) : double.NaN;
}
