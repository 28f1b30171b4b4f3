using System.Runtime.InteropServices;

namespace SweepCluster.Engine.Graphs;

/// <summary>
/// A function of any number of arguments that is too long to unfold into nodes. Its arguments never depend on the time or the state, so
/// it is always worked out before a kernel runs. Thread-safe.
/// </summary>
internal abstract class Subroutine
{
    private GCHandle handle;

    protected Subroutine() => handle = GCHandle.Alloc(this, GCHandleType.Weak);

    ~Subroutine() => handle.Free();

    /// <summary>By this, emitted code finds it again, for as long as something else keeps it.</summary>
    public nint Handle => GCHandle.ToIntPtr(handle);

    public static Subroutine Of(nint handle) => (Subroutine)GCHandle.FromIntPtr(handle).Target!;

    public abstract double At(ReadOnlySpan<double> arguments);

    /// <summary>Its derivative by one argument: a function of the same arguments, and the same object whenever it is asked for.</summary>
    public abstract Subroutine SlopeBy(int argument);

    /// <summary>Its value in each lane. Neighbouring lanes with the same arguments share one call.</summary>
    /// <param name="argumentOf">Takes an argument's place and a lane.</param>
    public void Fill(Span<double> results, int arity, Func<int, int, double> argumentOf)
    {
        var arguments = new double[arity];
        for (var lane = 0; lane < results.Length; lane++)
        {
            var isNew = lane == 0;
            for (var i = 0; i < arity; i++)
            {
                var value = argumentOf(i, lane);
                isNew |= BitConverter.DoubleToInt64Bits(value) != BitConverter.DoubleToInt64Bits(arguments[i]);
                arguments[i] = value;
            }

            results[lane] = isNew ? At(arguments) : results[lane - 1];
        }
    }
}
