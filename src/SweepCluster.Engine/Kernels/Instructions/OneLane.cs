using System.Runtime.Intrinsics;

namespace SweepCluster.Engine.Kernels;

/// <summary>The methods of the vector classes, for a plain double. A mask is 1 or 0.</summary>
internal static class OneLane
{
    public static double Create(double a) => a;

    public static double Add(double a, double b) => a + b;

    public static double Subtract(double a, double b) => a - b;

    public static double Multiply(double a, double b) => a * b;

    public static double Divide(double a, double b) => a / b;

    public static double Negate(double a) => -a;

    public static double FusedMultiplyAdd(double a, double b, double c) => Math.FusedMultiplyAdd(a, b, c);

    public static double Sqrt(double a) => Math.Sqrt(a);

    public static double Abs(double a) => Math.Abs(a);

    public static double Floor(double a) => Math.Floor(a);

    public static double Min(double a, double b) => Math.Min(a, b);

    public static double Max(double a, double b) => Math.Max(a, b);

    public static double MinNative(double a, double b) => a < b ? a : b;

    public static double MaxNative(double a, double b) => a > b ? a : b;

    // The vector logarithm differs from the C library's in the last digit, and every width must give the same.
    public static double Log(double a) => Vector128.Log(Vector128.Create(a)).ToScalar();

    public static double LessThan(double a, double b) => a < b ? 1 : 0;

    public static double LessThanOrEqual(double a, double b) => a <= b ? 1 : 0;

    public static double GreaterThan(double a, double b) => a > b ? 1 : 0;

    public static double GreaterThanOrEqual(double a, double b) => a >= b ? 1 : 0;

    public static double Equals(double a, double b) => a == b ? 1 : 0;

    public static bool LessThanOrEqualAny(double a, double b) => a <= b;

    public static double ConditionalSelect(double mask, double a, double b) => mask != 0 ? a : b;
}
