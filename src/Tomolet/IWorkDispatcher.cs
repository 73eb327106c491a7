namespace Tomolet;

/// <summary>Lends a host's threads to a plan.</summary>
public interface IWorkDispatcher
{
    /// <summary>The most threads that will run work at once. It is read when a plan is made.</summary>
    int WorkerCount { get; }

    /// <summary>
    /// Calls <paramref name="work"/> on up to <see cref="WorkerCount"/> threads, the caller's being one of them if need be.
    /// The calls share out a job among themselves, and never throw. Whatever is left when this returns, the caller does itself.
    /// </summary>
    /// <remarks>It is called some ten times an iteration, for jobs of 10 µs and more.</remarks>
    void Dispatch(Action work);
}
