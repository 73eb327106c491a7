using System.Collections.Concurrent;

namespace Tomolet.Native;

/// <summary>
/// The live handles. A handle is a number that is never given out twice, not an address, so one that was destroyed or made up
/// is found out without touching memory.
/// </summary>
internal static unsafe class Handles
{
    public const string Unknown =
        "The handle is null, destroyed or of another kind; pass one that the matching _create function gave.";

    private static readonly ConcurrentDictionary<nint, IDisposable> Live = new();
    private static long s_last;

    /// <summary>Makes a plan and hands it out. The handle is null if that fails.</summary>
    public static Status Create(nint* handle, Func<IDisposable> plan)
    {
        try
        {
            Arguments.Pointer(handle, "The place for the handle") = 0;
            nint number = (nint)Interlocked.Increment(ref s_last);
            Live[number] = plan();
            *handle = number;
            return Status.Ok;
        }
        catch (Exception exception)
        {
            return Errors.Fail(exception);
        }
    }

    public static T Get<T>(nint handle)
        where T : class => Live.GetValueOrDefault(handle) as T ?? throw new ObjectDisposedException(typeof(T).Name);

    /// <summary>A plan that is in a call refuses, and then keeps its handle.</summary>
    public static Status Destroy<T>(nint handle)
        where T : class, IDisposable
    {
        try
        {
            Get<T>(handle).Dispose();
            Live.TryRemove(handle, out _);
            return Status.Ok;
        }
        catch (Exception exception)
        {
            return Errors.Fail(exception);
        }
    }
}
