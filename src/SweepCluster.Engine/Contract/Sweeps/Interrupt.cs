using System.Runtime.CompilerServices;

namespace SweepCluster.Engine.Sweeps;

/// <summary>
/// Lets another thread stop or suspend a computation. The kernels poll for it, even within one run of the model, so a method needs a
/// <see cref="Poll"/> of its own only in a long loop that calls no kernel. No lock or shared <see cref="Lazy{T}"/> may be open at a poll.
/// </summary>
/// <param name="handle">
/// Called on the computing thread, at each poll while it is raised. It throws an <see cref="OperationCanceledException"/> to stop the
/// computation, and blocks to suspend it.
/// </param>
internal sealed class Interrupt(Action handle)
{
    [ThreadStatic]
    private static Interrupt? current;

    private static bool never;

    private bool isRaised;

    /// <summary>Whether the calling thread's interrupt is raised, for generated code, which must make no call until it is.</summary>
    public static ref bool Flag => ref current is null ? ref never : ref current.isRaised;

    /// <summary>Any thread may set it.</summary>
    public bool IsRaised
    {
        get => Volatile.Read(ref isRaised);
        set => Volatile.Write(ref isRaised, value);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Poll()
    {
        if (current is { IsRaised: true } raised)
        {
            raised.Handle();
        }
    }

    /// <summary>Computes on the calling thread, unless the token is cancelled first.</summary>
    /// <exception cref="OperationCanceledException">It was.</exception>
    public static T Run<T>(Func<T> compute, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var interrupt = new Interrupt(cancellation.ThrowIfCancellationRequested);
        using var raising = cancellation.Register(() => interrupt.IsRaised = true);
        return cancellation.CanBeCanceled ? interrupt.Run(compute) : compute();
    }

    /// <summary>Computes on the calling thread, under this interrupt.</summary>
    public T Run<T>(Func<T> compute)
    {
        var outer = current;
        current = this;
        try
        {
            return compute();
        }
        finally
        {
            current = outer;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Handle() => handle();
}
