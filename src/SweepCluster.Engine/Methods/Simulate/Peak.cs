namespace SweepCluster.Engine.Methods.Simulate;

internal static class Peak
{
    /// <summary>A curve's greatest value and its first row with that value, or NaN for both if any value is not finite.</summary>
    /// <param name="isSmooth">Whether to look between rows, at the top of the parabola through the highest and its neighbours.</param>
    public static (double Value, double Row) Of(double[] curve, bool isSmooth)
    {
        var top = 0;
        for (var row = 0; row < curve.Length; row++)
        {
            if (!double.IsFinite(curve[row]))
            {
                return (double.NaN, double.NaN);
            }

            top = curve[row] > curve[top] ? row : top;
        }

        if (!isSmooth || top == 0 || top == curve.Length - 1 || curve[top + 1] == curve[top])
        {
            return (curve[top], top);
        }

        var rise = curve[top] - curve[top - 1];
        var fall = curve[top] - curve[top + 1];
        var offset = (rise - fall) / (2 * (rise + fall));
        return (curve[top] + offset * (rise - fall) / 4, top + offset);
    }
}
