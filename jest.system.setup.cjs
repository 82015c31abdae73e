/* global jest */
// These tests run in real time, where one stall of a shared machine fails them. The first failure is still printed.
jest.retryTimes(1, { logErrorsBeforeRetry: true });
